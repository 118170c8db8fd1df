using Mcckf.Nano.Cli.Logs;

namespace Mcckf.Nano.Cli.Tuning;

/// <summary>What a filter made of one reading.</summary>
/// <param name="Channel">The reading's place among the channels that are fitted together.</param>
/// <param name="Error">The reading less its prediction, in units of the deviation that the filter expected.</param>
/// <param name="Rejected">Whether it was taken for an outlier.</param>
/// <param name="Deviation">The deviation of the first state afterwards.</param>
internal readonly record struct Outcome(int Channel, double Error, bool Rejected, double Deviation);

/// <summary>How probable the readings of one signal are under some settings, by the errors of the product's own filter.</summary>
internal sealed class Likelihood(Excerpt excerpt, Series[] channels, CancellationToken interrupt)
{
    // The largest preset needs this many readings before it predicts.
    private const int Start = 3;

    // The share of readings that are taken to be outliers, and how many usual steps they fall from the signal.
    private const double OutlierShare = 0.03, OutlierSteps = 10;

    private const double LongestGap = 1000;

    public Excerpt Excerpt => excerpt;

    /// <summary>The channels that read the signal.</summary>
    public Series[] Channels => channels;

    /// <summary>
    /// The negative log-likelihood where each error is normal or, with a small probability, from a wide Cauchy
    /// distribution. An outlier, or a step in the signal, then costs much the same whatever the settings are.
    /// </summary>
    public double Robust(Settings settings)
    {
        double cost = 0;
        var configuration = new Configuration(settings);
        Run(configuration.CreateFilter(), Start, (c, error, variance) =>
        {
            double width = OutlierSteps * channels[c].UsualStep;
            cost -= Log((1 - OutlierShare) * width * Exp(-0.5 * error * error / variance) / Sqrt(Tau * variance)
                + OutlierShare / (PI * (1 + error * error / (width * width))));
        });
        return cost;
    }

    /// <summary>The exact negative log-likelihood for normal errors and an unknown start, less a constant, and the largest error.</summary>
    public (double Cost, double Largest) Gaussian(Settings settings)
    {
        double cost = 0, largest = 0;
        Model model = new Configuration(settings).Model;
        Run(new KalmanFilter(model), model.States, (c, error, variance) =>
        {
            cost += 0.5 * (Log(variance / (channels[c].RoughNoise * channels[c].RoughNoise)) + error * error / variance);
            largest = Max(largest, error * error / variance);
        });
        return (cost, Sqrt(largest));
    }

    /// <summary>What the robust filter makes of each reading that is scored, and how often it jumps.</summary>
    public (List<Outcome> Outcomes, int Jumps) Trace(Settings settings)
    {
        List<Outcome> outcomes = [];
        var filter = (RobustFilter)new Configuration(settings).CreateFilter();
        Run(filter, Start, (c, error, variance) => outcomes.Add(new(c, error / Sqrt(variance), filter.IsRejected(c), filter.Deviation(0))));
        return (outcomes, filter.Jumps);
    }

    private void Run(Filter filter, int start, Action<int, double, double> score)
    {
        interrupt.ThrowIfCancellationRequested();
        double[] readings = new double[channels.Length];
        for (int k = 0, seen = 0; k < excerpt.Rows.Length; k++)
        {
            ref Row row = ref excerpt.Rows[k];
            if (row.Gap >= LongestGap)
            {
                filter.Reset();
                seen = 0;
            }

            for (int i = 0; i < row.Gap && row.Gap < LongestGap; i++)
            {
                filter.Predict();
            }

            for (int c = 0; c < readings.Length; c++)
            {
                readings[c] = channels[c].Values[k];
            }

            double variance = Max(0, filter.GetVariances(predicted: true)[0]) + filter.Model.R[0, 0];
            double error = channels[0].Shortest(readings[0] - filter.Predicted[0]);
            filter.Update(readings);
            for (int c = 0; c < readings.Length; c++)
            {
                if (double.IsFinite(readings[c]) && ++seen > start && channels[c].IsScored[k])
                {
                    score(c, error, variance);
                }
            }
        }
    }
}
