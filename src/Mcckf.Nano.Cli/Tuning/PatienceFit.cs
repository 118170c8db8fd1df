using MathNet.Numerics.Statistics;

namespace Mcckf.Nano.Cli.Tuning;

/// <summary>Finds how little patience a log allows. Less of it follows a real step sooner, but also a shorter burst of outliers.</summary>
internal static class PatienceFit
{
    // Two spikes agree by chance too often.
    private const int Least = 3;

    // A jump was to a burst if most of this many rows after it are back where the filter was.
    private const int After = 11;

    /// <summary>The fits with the least patience that is safe, or null if that is the usual one.</summary>
    public static Candidate? Try(Candidate usual)
    {
        // Where bursts of some length keep coming, one that is a reading longer is likely too.
        int anyway = FollowedBursts(usual), patience = RobustFilter.DefaultPatience;
        int More(int less) => FollowedBursts(usual.With("patience", less)) - anyway;
        while (patience > Least && More(patience - 1) <= 0 && More(patience - 2) <= 2)
        {
            patience--;
        }

        return patience == RobustFilter.DefaultPatience ? null : usual.With("patience", patience);
    }

    private static int FollowedBursts(Candidate candidate) => candidate.Fits.Sum(fit => fit.Likelihood.Trace(fit.Settings).Count(outcome =>
        outcome.Jumped && Abs(outcome.Error) > Fit.Gross && IsUndone(outcome, fit.Likelihood.Channels[outcome.Channel])));

    private static bool IsUndone(Outcome jump, Series series)
    {
        double later = series.Values.Skip(jump.Row + 1).Where(double.IsFinite).Take(After).Median() - series.Values[jump.Row];
        return Abs(later + jump.Innovation) < Abs(later);
    }
}
