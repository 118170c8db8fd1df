using MathNet.Numerics.Statistics;

namespace Mcckf.Nano.Cli.Tuning;

/// <summary>One channel of a log, with the scales that make its fit independent of its unit.</summary>
internal sealed class Series
{
    /// <param name="values">A calibrated reading for each row, or NaN.</param>
    /// <param name="gaps">The empty periods before each row.</param>
    /// <param name="wrap">The period of an angle, or 0.</param>
    public Series(double[] values, double[] gaps, double wrap)
    {
        (Values, Gaps, Wrap) = ([.. values.Select(value => Abs(value) < 1e50 ? value : double.NaN)], gaps, wrap);
        double[] present = [.. Values.Where(double.IsFinite)], steps = Differences(present);
        Count = present.Length;

        // A sensor that often repeats itself is coarser than its noise, and its smallest step is its resolution.
        double resolution = present.Select(LastDigit).DefaultIfEmpty(1).Min(),
            smallest = steps.Select(Abs).Where(step => step > 0).DefaultIfEmpty().Min();
        IsCoarse = steps.Count(step => step == 0) > 0.3 * steps.Length;
        Resolution = IsCoarse && steps.Count(step => step != 0 && Abs(step) < 1.2 * smallest) >= 3 ? smallest : resolution;
        Resolution = Max(Resolution, Max(1e-40, 1e-13 * present.Select(Abs).DefaultIfEmpty().Median()));
        if (IsCoarse && smallest > 0)
        {
            // Runs of equal readings would pass for a sensor without noise. Each gets back a share of what rounding took.
            var random = new Random(1);
            Values = [.. Values.Select(value => value + (random.NextDouble() - 0.5) * Resolution)];
        }

        RoughNoise = Max(LeastNoise, Spread(Differences(steps)) / Sqrt(6));
        OutlierScale = 10 * Max(RoughNoise, Spread(steps));
    }

    public double[] Values { get; }

    public double[] Gaps { get; }

    public double Wrap { get; }

    /// <summary>How many readings are there.</summary>
    public int Count { get; }

    public bool IsCoarse { get; }

    /// <summary>The smallest change that the log can show.</summary>
    public double Resolution { get; }

    /// <summary>The deviation of the rounding to that resolution.</summary>
    public double LeastNoise => Resolution / Sqrt(12);

    /// <summary>The noise if the signal were a straight line from sample to sample.</summary>
    public double RoughNoise { get; }

    /// <summary>How far from the signal an outlier is taken to fall.</summary>
    public double OutlierScale { get; }

    /// <summary>A difference of two readings, the short way round for an angle.</summary>
    public double Shortest(double difference) => Wrap == 0 ? difference : IEEERemainder(difference, Wrap);

    // The deviation of a normal distribution with the same median size.
    private static double Spread(double[] values) => 1.4826 * values.Select(Abs).DefaultIfEmpty().Median();

    // The place of the last digit that a reading needs: 0.01 for 21.25, and at most 1.
    private static double LastDigit(double value)
    {
        string[] parts = value.ToString("R").Split('E');
        int decimals = parts[0].Contains('.') ? parts[0].Length - parts[0].IndexOf('.') - 1 : 0;
        return Min(1, Pow(10, (parts.Length > 1 ? int.Parse(parts[1]) : 0) - decimals));
    }

    private double[] Differences(double[] values) => [.. values.Zip(values.Skip(1), (a, b) => Shortest(b - a))];
}
