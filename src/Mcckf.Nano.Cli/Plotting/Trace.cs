namespace Mcckf.Nano.Cli.Plotting;

/// <summary>What the plot shows of one channel.</summary>
internal sealed class Trace
{
    private readonly (int State, double Factor)[] _seen;
    private readonly int _rate;

    public Trace(Model model, int channel, string name)
    {
        Name = name;
        _seen = [.. Enumerable.Range(0, model.States).Select(state => (State: state, Factor: model.H[channel, state]))
            .Where(term => term.Factor != 0)];
        _rate = _seen is [var (state, _)] && state + 1 < model.States && model.StateName(state + 1).StartsWith("rate") ? state + 1 : -1;
    }

    public string Name { get; }

    public Envelope Accepted { get; } = new();

    public Envelope Rejected { get; } = new();

    public Envelope Estimate { get; } = new();

    public Envelope Lower { get; } = new();

    public Envelope Upper { get; } = new();

    public Envelope Rate { get; } = new();

    public void Add(long row, double x, double reading, bool rejected, double[] state, double[] variances)
    {
        double estimate = 0;
        foreach ((int index, double factor) in _seen)
        {
            estimate += factor * state[index];
        }

        // The deviation of a sum of states needs their covariance, which a row does not have.
        double band = _seen is [var (only, scale)] ? 2 * Abs(scale) * Sqrt(variances[only]) : double.NaN;
        (rejected ? Rejected : Accepted).Add(row, x, reading);
        Estimate.Add(row, x, estimate);
        Lower.Add(row, x, estimate - band);
        Upper.Add(row, x, estimate + band);
        Rate.Add(row, x, _rate < 0 ? double.NaN : state[_rate]);
    }
}
