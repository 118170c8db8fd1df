using MathNet.Numerics.Statistics;

namespace Mcckf.Nano.Cli.Tuning;

/// <summary>Finds the steps to which a sensor or its logger rounded the readings.</summary>
internal sealed class Rounding
{
    /// <param name="readings">A channel's readings, none missing.</param>
    /// <param name="steps">Their differences.</param>
    /// <param name="bends">The differences of those.</param>
    public Rounding(double[] readings, double[] steps, double[] bends)
    {
        double size = readings.Select(Abs).DefaultIfEmpty().Median(), least = Max(1e-40, 1e-13 * size);
        double[] digits = [.. readings.Distinct().Select(LastDigit).DefaultIfEmpty(1)];
        Resolution = Max(least, digits.Min());
        Slack = Max(least, 2.5 * digits.Median());

        // A sensor that is coarser than its noise often repeats itself, and otherwise mostly moves by its smallest step.
        // With only two or three values, a step as large as the readings is a switch or a dropout.
        double[] moves = [.. steps.Select(Abs).Where(step => step > 0)];
        double? step = Quantum(moves);
        if (moves.Length < 0.7 * steps.Length && step is double quantum && (digits.Length > 3 || quantum < 0.1 * size))
        {
            (Resolution, IsCoarse) = (Max(Resolution, quantum), true);
            return;
        }

        IsCoarse = moves.Length < 0.7 * steps.Length && moves.DefaultIfEmpty().Median() < 2.5 * Resolution;

        // A steady climb that was rounded is exactly straight, but for kinks of one size. A spike would add one of twice that size.
        double[] kinks = [.. bends.Select(Abs).Where(bend => bend > Slack)];
        if (kinks.Length > 0.05 * bends.Length && kinks.Length < 0.95 * bends.Length && moves.Length > 0.7 * steps.Length
            && Quantum(kinks) is double kink && kink > 10 * Slack && kinks.Count(each => each < 1.2 * kink) > 0.8 * kinks.Length)
        {
            (Resolution, HasKinks) = (kink, true);
        }
    }

    /// <summary>The smallest change that the log can show.</summary>
    public double Resolution { get; }

    /// <summary>Whether the resolution is so large beside the noise that readings often repeat.</summary>
    public bool IsCoarse { get; }

    /// <summary>Whether the readings climb in straight runs, between kinks of one resolution.</summary>
    public bool HasKinks { get; }

    /// <summary>How far the log's last digit can bend a straight line.</summary>
    public double Slack { get; }

    // The smallest size, if a good share of the sizes are just that.
    private static double? Quantum(double[] sizes)
    {
        double smallest = sizes.DefaultIfEmpty().Min();
        double[] alike = [.. sizes.Where(size => size < 1.2 * smallest)];
        return alike.Length >= Max(3, 0.3 * sizes.Length) ? alike.Median() : null;
    }

    // The place of the last digit that a reading needs: 0.01 for 21.25, and at most 1.
    private static double LastDigit(double value)
    {
        string[] parts = value.ToString("R").Split('E');
        int decimals = parts[0].Contains('.') ? parts[0].Length - parts[0].IndexOf('.') - 1 : 0;
        return Min(1, Pow(10, (parts.Length > 1 ? int.Parse(parts[1]) : 0) - decimals));
    }
}
