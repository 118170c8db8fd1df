namespace Mcckf.Nano.Cli.Smoothing;

/// <summary>A channel's outliers since its last good reading, and what they lead one to expect of the next.</summary>
/// <param name="Began">The sample of the last good reading.</param>
/// <param name="Length">How many outliers have come since.</param>
/// <param name="Power">The mean of their squared innovations.</param>
/// <param name="Agreeing">How many of the latest agree with each other.</param>
/// <param name="Level">The mean innovation of those.</param>
internal readonly record struct Burst(int Began, int Length = 0, double Power = 0, int Agreeing = 0, double Level = 0)
{
    /// <summary>The density of an outlier or a jump of this size, where each size from 3 to 3000 deviations is alike on a log scale.</summary>
    public static double AnySize(double e) => 1 / (2 * Log(1000) * Abs(e));

    /// <summary>Returns the burst with one more outlier, and the probability density of that.</summary>
    /// <param name="e">The outlier's innovation.</param>
    /// <param name="variance">The variance that a good reading's innovation would have.</param>
    /// <param name="rate">The share of readings at which a burst begins.</param>
    /// <param name="patience">How many outliers in a row may not agree, because they would then be the signal.</param>
    public (Burst Longer, double Density) Add(double e, double variance, double rate, int patience)
    {
        double spread = variance * (1 + 1.0 / Max(1, Agreeing)), miss = e - Level;
        bool agrees = Length > 0 && miss * miss < 16 * spread;
        var longer = new Burst(Began, Length + 1, Power + (e * e - Power) / (Length + 1), agrees ? Agreeing + 1 : 1,
            agrees ? Level + miss / (Agreeing + 1) : e);

        // The longer a burst has lasted, the likelier it is to go on: at the same level, or scattered as widely as before.
        double goesOn = Length == 0 || Length / 20 >= patience ? 0 : Exp(-2.0 / Length);
        double alike = goesOn == 0 ? 0 : Max(Normal(miss, spread) * Exp(-2.0 / Agreeing + 2.0 / Length), Normal(e, Power));
        return (longer, longer.Agreeing >= patience ? 0 : Max(rate * AnySize(e), goesOn * alike));
    }

    private static double Normal(double e, double variance) => Exp(-e * e / (2 * variance)) / Sqrt(2 * PI * variance);
}
