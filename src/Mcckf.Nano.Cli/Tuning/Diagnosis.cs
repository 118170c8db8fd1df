using MathNet.Numerics.Statistics;

namespace Mcckf.Nano.Cli.Tuning;

/// <summary>How far the fit of one channel can be trusted.</summary>
internal sealed class Diagnosis
{
    private const int Few = 50, Lags = 5;

    private readonly Fit _fit;
    private readonly Series _series;
    private readonly Parameter? _noise;
    private readonly double[] _errors;
    private readonly double _rejected, _size, _bias, _noiseLeft;
    private readonly double? _code;
    private readonly int _channel, _lag;

    /// <param name="fit">The fit of a signal.</param>
    /// <param name="channel">One of the channels that read it.</param>
    public Diagnosis(Fit fit, int channel)
    {
        (_fit, _channel, _series) = (fit, channel, fit.Likelihood.Channels[channel]);
        _noise = fit.Parameters.Where(each => each.Key == "noise").ElementAtOrDefault(channel);
        Outcome[] all = [.. fit.Trace().Where(outcome => outcome.Channel == channel && _series.IsScored[outcome.Row])];
        double[] outliers = [.. all.Where(outcome => outcome.Rejected).Select(outcome => _series.Readings[outcome.Row])];
        _errors = [.. all.Where(outcome => !outcome.Rejected && Abs(outcome.Error) < Fit.Gross).Select(outcome => outcome.Error)];
        _rejected = outliers.Length / (double)Max(1, all.Length);
        _size = _errors.DefaultIfEmpty().RootMeanSquare();
        _noiseLeft = all.Select(outcome => outcome.Deviation).DefaultIfEmpty().Median() / fit.Settings.Value("noise", channel)!.Value;
        _bias = all.Select(outcome => outcome.Innovation).DefaultIfEmpty().Median();
        _lag = Enumerable.Range(1, Lags).MaxBy(lag => Abs(Correlation(lag)));

        // A value that is often an outlier, and seldom anything else.
        _code = outliers.CountBy(reading => reading)
            .Where(same => same.Value >= Max(5, 0.3 * outliers.Length) && _series.Readings.Count(same.Key.Equals) < 3 * same.Value)
            .Select(same => (double?)same.Key).FirstOrDefault();
    }

    /// <summary>The figures, each with what a good fit gives.</summary>
    public string[] Figures =>
    [
        $"rejected: {100 * _rejected:0.0}% of {_series.Count - _series.Stuck} readings",
        .. _series.Stuck > 0 ? [$"not counted: {_series.Stuck} readings that only repeat what came before"] : Array.Empty<string>(),
        $"innovation size: {_size:0.00} of the expected (best near 1)",
        $"innovation whiteness: correlation {Correlation(_lag):0.00} at lag {_lag} (best near 0)",
    ];

    /// <summary>The correlation of an accepted reading's innovation with the one this many before it.</summary>
    public double Correlation(int lag) => _errors.Zip(_errors.Skip(lag), (a, b) => a * b).Sum() / Max(1e-300, _errors.Sum(e => e * e));

    public IEnumerable<string> Warnings(Settings settings)
    {
        bool noiseless = _noise is { IsLeast: true };
        (bool Applies, string Warning)[] checks =
        [
            (_series.Count < Few, $"too few samples: {_series.Count} readings give only a rough fit; log a few hundred"),
            (_rejected > 0.25, "over a quarter of the readings are rejected: the model may not suit the signal"),
            (_rejected > 0.005 && !settings.IsRobust() && !settings.Has("kernel"),
                $"the fit sets outliers aside, but filter = {settings.Get("filter")} will not: use filter = robust"),
            (_series.Count >= Few && _fit.Likelihood.Channels.Length == 1 && _noiseLeft > 0.9,
                $"filtering will gain nothing{(_rejected > 0.002 ? " but the removal of outliers" : "")}: "
                + "the signal moves more between samples than the noise does, so the estimate follows the readings"),
            (_errors.Length >= Few && Abs(_size - 1) > 0.3 && !noiseless,
                "the innovations are not the size that the model expects, so the deviations are rough"),
            (Abs(Correlation(_lag)) > Max(0.2, 3.5 / Sqrt(_errors.Length)),
                "the innovations are not white: the readings have a pattern that this model lacks, so the deviations are rough"),
            (noiseless, "noise is at its lower bound: the log shows no noise beyond its own rounding"),
            (_channel == 0 && _fit.Settings.Value("agility") < 100 && settings.Get("model") != "altitude"
                && _fit.Parameters.Any(each => each is { Key: "drift", IsLeast: true }),
                "drift is at its lower bound: the signal hardly changes in this log; raise drift if it will in use"),
            (settings.Has("sensors") && _errors.Length >= Few && Abs(_errors.Average()) > 0.5,
                $"it reads {Abs(_bias):g2} {(_bias > 0 ? "above" : "below")} the estimate, which counts as noise: correct it with offset"),
            (_code != null && !settings.Has("scale") && !settings.Has("offset"),
                $"many outliers are exactly {_code}: if that is the sensor's error code, pass --set ignore={_code}"),
            (_series.IsCoarse && !noiseless, $"the readings are coarse, in steps of {_series.Resolution:g3}, and noise allows for that"),
        ];
        return checks.Where(check => check.Applies).Select(check => check.Warning);
    }
}
