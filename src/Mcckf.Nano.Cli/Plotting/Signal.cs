namespace Mcckf.Nano.Cli.Plotting;

/// <summary>The readings of one channel, as the plot shows them.</summary>
internal sealed record Sensor(int Channel, string Name)
{
    public Stretches Accepted { get; } = Stretches.ForDots();

    public Stretches Rejected { get; } = Stretches.ForDots();
}

/// <summary>What one panel shows: a signal's estimate, and the sensors that read it.</summary>
internal sealed class Signal
{
    private readonly Model _model;
    private readonly (int State, double Factor)[] _terms;
    private readonly int _rate;
    private bool _started;

    private Signal(Model model, Sensor[] sensors)
    {
        (_model, Sensors, _terms) = (model, sensors, Terms(model, sensors[0].Channel));
        _rate = _terms is [var (state, _)] && state + 1 < model.States && model.StateName(state + 1).StartsWith("rate") ? state + 1 : -1;
    }

    public Sensor[] Sensors { get; }

    public string RateName => _model.StateName(_rate);

    public Stretches Estimate { get; } = Stretches.ForLine();

    public Stretches Lower { get; } = Stretches.ForLine();

    public Stretches Upper { get; } = Stretches.ForLine();

    public Stretches Rate { get; } = Stretches.ForLine();

    /// <summary>The rates that are clearly not zero. The first few after a start are mostly noise, however large.</summary>
    public Stretches SureRate { get; } = Stretches.ForLine();

    /// <summary>A signal for each channel, or for each group of channels that read the same thing.</summary>
    public static Signal[] Of(Model model, IEnumerable<string> names) => [.. names.Select((name, channel) => new Sensor(channel, name))
        .GroupBy(sensor => string.Join(' ', Terms(model, sensor.Channel))).Select(sensors => new Signal(model, [.. sensors]))];

    public void Add(double x, double[] readings, Func<int, bool> isRejected, double[] state, double[] variances)
    {
        foreach (Sensor sensor in Sensors)
        {
            (isRejected(sensor.Channel) ? sensor.Rejected : sensor.Accepted).Add(x, readings[sensor.Channel]);
        }

        double estimate = 0;
        foreach ((int index, double factor) in _terms)
        {
            estimate += factor * state[index];
        }

        // Before the first reading, a state of zero is no estimate.
        _started = _started || Array.Exists(Sensors, sensor => double.IsFinite(readings[sensor.Channel])) || estimate != 0;
        if (!_started)
        {
            return;
        }

        // The deviation of a sum of states needs their covariance, which a row does not have.
        double band = _terms is [var (only, scale)] ? 2 * Abs(scale) * Sqrt(variances[only]) : double.NaN;
        Estimate.Add(x, estimate);
        Lower.Add(x, estimate - band);
        Upper.Add(x, estimate + band);
        if (_rate >= 0)
        {
            Rate.Add(x, state[_rate]);
            SureRate.Add(x, state[_rate] * state[_rate] < 9 * variances[_rate] ? double.NaN : state[_rate]);
        }
    }

    private static (int State, double Factor)[] Terms(Model model, int channel) =>
        [.. Enumerable.Range(0, model.States).Select(state => (State: state, Factor: model.H[channel, state]))
            .Where(term => term.Factor != 0)];
}
