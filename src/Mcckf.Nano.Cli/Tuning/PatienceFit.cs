using MathNet.Numerics.Statistics;

namespace Mcckf.Nano.Cli.Tuning;

/// <summary>Finds how little patience a log allows. Less of it follows a real step sooner, but also a shorter burst of outliers.</summary>
internal static class PatienceFit
{
    // A patience of 2 needs this many outliers to judge by, and two in a row that agree must be rarer than this.
    private const int Sample = 20;
    private const double RarePair = 2e-5;

    // A jump was to a burst if most of this many rows after it are back where the filter was.
    private const int After = 11;

    /// <summary>The fits with the least patience that is safe, or null if that is the usual one.</summary>
    public static Candidate? Try(Candidate usual)
    {
        // Where bursts of some length keep coming, one that is a reading longer is likely too.
        int anyway = FollowedBursts(usual), patience = RobustFilter.DefaultPatience;
        int More(int less) => FollowedBursts(usual.With("patience", less)) - anyway;
        while (patience > 3 && More(patience - 1) <= 0 && More(patience - 2) <= 2)
        {
            patience--;
        }

        patience -= patience == 3 && More(2) <= 0 && usual.Fits.All(HasScatteredOutliers) ? 1 : 0;
        return patience == RobustFilter.DefaultPatience ? null : usual.With("patience", patience);
    }

    private static bool HasScatteredOutliers(Fit fit)
    {
        List<Outcome> all = fit.Trace();
        double[] lone = [.. all
            .Where((outcome, k) => outcome.Rejected && all.ElementAtOrDefault(k + 1) is { Rejected: false, Jumped: false })
            .Where(outcome => IsUndone(outcome, fit.Likelihood.Channels[outcome.Channel])).Select(outcome => outcome.Innovation)];
        double near = 4 * fit.Settings.Numbers("noise")!.Max(), pairs = lone.Sum(a => lone.Count(b => Abs(a - b) < near) - 1.0);
        return lone.Length >= Sample && pairs / all.Count / all.Count < RarePair;
    }

    private static int FollowedBursts(Candidate candidate) => candidate.Fits.Sum(fit => fit.Trace().Count(outcome =>
        outcome.Jumped && Abs(outcome.Error) > Fit.Gross && IsUndone(outcome, fit.Likelihood.Channels[outcome.Channel])));

    private static bool IsUndone(Outcome jump, Series series)
    {
        double later = series.Values.Skip(jump.Row + 1).Where(double.IsFinite).Take(After).Median() - series.Values[jump.Row];
        return Abs(later + jump.Innovation) < Abs(later);
    }
}
