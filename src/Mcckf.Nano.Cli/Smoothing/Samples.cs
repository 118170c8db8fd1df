namespace Mcckf.Nano.Cli.Smoothing;

/// <summary>The time since the sample before: some whole periods, or else seconds.</summary>
internal readonly record struct Interval(double Periods, double Seconds = double.NaN)
{
    public static Interval Of(double seconds, double dt) => new(Min(seconds / dt, 1e15), Min(seconds, 1e15 * dt));
}

/// <summary>A whole log in memory. Weights and states arrive as the forward filter's, and leave as the smoother's.</summary>
internal sealed class Samples(Model model)
{
    public int Count => Intervals.Count;

    public List<Interval> Intervals { get; } = [];

    public Table Inputs { get; } = new(model.Inputs);

    public Table Readings { get; } = new(model.Channels);

    public Table Weights { get; } = new(model.Channels);

    public Table States { get; } = new(model.States);

    public Table Variances { get; } = new(model.States);

    /// <summary>Adds a sample that has no readings yet, and whose inputs are those of the one before. Returns its index.</summary>
    public int Add(Interval interval)
    {
        int k = Count;
        Intervals.Add(interval);
        Readings[k].Fill(double.NaN);
        Inputs[Max(0, k - 1)].CopyTo(Inputs[k]);
        return k;
    }
}
