using MathNet.Numerics.Statistics;

namespace Mcckf.Nano.Cli.Tuning;

/// <summary>How far a fit can be trusted.</summary>
internal sealed class Diagnosis
{
    private const int Few = 50, Lags = 5;

    private readonly Fit _fit;
    private readonly double _rejected, _size, _correlation;
    private readonly int _lag, _accepted;

    public Diagnosis(Fit fit)
    {
        _fit = fit;
        double[] errors = [.. fit.Errors.Where(reading => !reading.Rejected && Abs(reading.Error) < Fit.Gross).Select(reading => reading.Error)];
        _accepted = errors.Length;
        _rejected = fit.Errors.Count(reading => reading.Rejected) / (double)Max(1, fit.Errors.Count);
        _size = errors.DefaultIfEmpty().RootMeanSquare();
        (_correlation, _lag) = Enumerable.Range(1, Lags)
            .Select(lag => (errors.Zip(errors.Skip(lag), (a, b) => a * b).Sum() / Max(1e-300, errors.Sum(error => error * error)), lag))
            .MaxBy(pair => Abs(pair.Item1));
    }

    /// <summary>The figures, each with what a good fit gives.</summary>
    public string[] Figures =>
    [
        $"rejected: {100 * _rejected:0.0}% of {_fit.Series.Count} readings",
        $"innovation size: {_size:0.00} of the expected (best near 1)",
        $"innovation whiteness: correlation {_correlation:0.00} at lag {_lag} (best near 0)",
    ];

    public IEnumerable<string> Warnings(Settings settings)
    {
        (bool Applies, string Warning)[] checks =
        [
            (_fit.Series.Count < Few, $"too few samples: {_fit.Series.Count} readings give only a rough fit; log a few hundred"),
            (_rejected > 0.25, "over a quarter of the readings are rejected: the model may not suit the signal"),
            (_rejected > 0.005 && settings.Get("filter") is not (null or "robust") && settings.Get("kernel") == null,
                $"the fit sets outliers aside, but filter = {settings.Get("filter")} will not: use filter = robust"),
            (_accepted >= Few && Abs(_size - 1) > 0.3,
                "the innovations are not the size that the model expects, so the deviations are rough"),
            (Abs(_correlation) > Max(0.2, 3.5 / Sqrt(_accepted)),
                "the innovations are not white: the sensor may smooth its readings, or another model may suit it better"),
            (_fit.NoiseAtBound, "noise is at its lower bound: the log shows no noise beyond its own rounding"),
            (_fit.DriftAtBound, "drift is at its lower bound: the signal hardly changes in this log; raise drift if it will in use"),
            (_fit.Series.IsCoarse && !_fit.NoiseAtBound,
                $"the readings are coarse, in steps of {_fit.Series.Resolution:g3}, and noise allows for that"),
        ];
        return checks.Where(check => check.Applies).Select(check => check.Warning);
    }
}
