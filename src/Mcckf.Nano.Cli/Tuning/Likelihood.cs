namespace Mcckf.Nano.Cli.Tuning;

/// <summary>A preset's numbers for one channel.</summary>
internal readonly record struct Parameters(double Noise, double Drift, double Frequency);

/// <summary>How probable a series is under a preset, by the errors of the product's own filter in predicting it.</summary>
internal sealed class Likelihood(Series series, Preset preset, double dt, int patience, CancellationToken interrupt)
{
    // The largest preset needs this many readings before it predicts.
    private const int Start = 3;

    private const double OutlierShare = 0.03, LongestGap = 1000;

    /// <summary>
    /// The negative log-likelihood where each error is normal or, with a small probability, from a wide Cauchy
    /// distribution. An outlier, or a step in the signal, then costs much the same whatever the parameters are.
    /// </summary>
    public double Robust(Parameters parameters)
    {
        double cost = 0, width = series.OutlierScale;
        Run(new RobustFilter(Create(parameters), patience), Start, (error, variance, _) => cost -= Log(
            (1 - OutlierShare) * width * Exp(-0.5 * error * error / variance) / Sqrt(Tau * variance)
            + OutlierShare / (PI * (1 + error * error / (width * width)))));
        return cost;
    }

    /// <summary>The exact negative log-likelihood for normal errors and an unknown start, less a constant.</summary>
    public double Gaussian(Parameters parameters)
    {
        double cost = 0, unit = series.RoughNoise * series.RoughNoise;
        Model model = Create(parameters);
        Run(new KalmanFilter(model), model.States, (error, variance, _) => cost += 0.5 * (Log(variance / unit) + error * error / variance));
        return cost;
    }

    /// <summary>Each reading's error in units of its expected deviation, and whether the robust filter rejects it.</summary>
    public List<(double Error, bool Rejected)> Errors(Parameters parameters)
    {
        var errors = new List<(double, bool)>();
        Run(new RobustFilter(Create(parameters), patience), Start,
            (error, variance, rejected) => errors.Add((error / Sqrt(variance), rejected)));
        return errors;
    }

    private Model Create(Parameters parameters)
    {
        Model model = Model.FromPreset(preset, dt, [parameters.Noise], [parameters.Drift], 1, parameters.Frequency);
        return series.Wrap == 0 ? model : model.WithWrap(series.Wrap);
    }

    private void Run(Filter filter, int start, Action<double, double, bool> score)
    {
        interrupt.ThrowIfCancellationRequested();
        double r = filter.Model.R[0, 0], idle = 0;
        for (int k = 0, seen = 0; k < series.Values.Length; k++)
        {
            double reading = series.Values[k];
            idle += series.Gaps[k];
            if (double.IsNaN(reading))
            {
                idle++;
                continue;
            }

            if (idle > LongestGap)
            {
                filter.Reset();
                (idle, seen) = (0, 0);
            }

            for (; idle > 0; idle--)
            {
                filter.Predict();
            }

            double error = series.Shortest(reading - filter.Predicted[0]), variance = Max(0, filter.GetVariances(predicted: true)[0]) + r;
            filter.Update(reading);
            if (++seen > start)
            {
                score(error, variance, filter.IsRejected(0));
            }
        }
    }
}
