namespace Mcckf.Nano.Cli.Smoothing;

/// <summary>Where a part's signal moved further than its model allows.</summary>
internal sealed class Events(int count)
{
    /// <summary>For each sample, how many times the drift is raised on the way to it.</summary>
    public double[] DriftFactors { get; } = [.. Enumerable.Repeat(1.0, count)];

    /// <summary>For the samples that a jump leads to, the variance that it adds to each state.</summary>
    public Dictionary<int, double[]> Jumps { get; } = [];
}
