namespace Mcckf.Nano.Cli.Tuning;

/// <summary>A fit for each of a log's independent signals, all of one preset.</summary>
internal sealed record Candidate(Fit[] Fits)
{
    public double Cost => Fits.Sum(fit => fit.Cost);

    public string Model => Get("model")!;

    public string? Get(string key) => Fits[0].Settings.Get(key);

    public Candidate Select(Func<Fit, Fit> change) => new(Tuner.InParallel(Fits, change));
}

/// <summary>The completed settings, the fits behind them, and the cost of each preset that was tried.</summary>
internal sealed record Tuned(Settings Settings, Excerpt Excerpt, Candidate Best, Candidate[] Rivals);

/// <summary>Completes settings from a log, as far as they were not given. docs/tuning.md has the method.</summary>
internal sealed class Tuner
{
    // A preset with one more state must be this much more likely, in units of the natural logarithm.
    private const double Parsimony = 3;

    private static readonly string[] Presets = ["level", "velocity", "acceleration"];

    private readonly Settings _given;
    private readonly Excerpt _excerpt;
    private readonly Likelihood[] _signals;
    private readonly Terminal _terminal;

    /// <param name="excerpt">Rows with at least one reading of each channel.</param>
    /// <param name="given">The user's settings, checked.</param>
    /// <param name="terminal">Where progress goes.</param>
    public Tuner(Excerpt excerpt, Settings given, Terminal terminal)
    {
        (_excerpt, _given, _terminal) = (excerpt, given, terminal);
        Series[] channels = [.. excerpt.Rows[0].Readings
            .Select((_, c) => new Series([.. excerpt.Rows.Select(row => row.Readings[c])], given.Value("wrap", c) ?? 0))];
        _signals = [.. channels.Select(series => new Likelihood(excerpt, [series], terminal.Interrupt))];
    }

    public static bool IsNeeded(Settings settings) => !settings.IsCustom && !(settings.Has("noise") && settings.Has("drift"));

    public static TResult[] InParallel<T, TResult>(IEnumerable<T> items, Func<T, TResult> work) =>
        [.. items.Select(item => Task.Run(() => work(item))).ToArray().Select(task => task.GetAwaiter().GetResult())];

    public Tuned Tune()
    {
        // A drift or a start means something only for one preset, which is the default unless it is named.
        string[] models = _given.Get("model") is string name ? [name]
            : _given.Has("drift") || _given.Has("x0") || _given.Has("P0") ? ["velocity"] : Presets;
        _terminal.Status("tuning");
        Candidate[] rivals = InParallel(models, model => FitAll(_given.With("model", model)));
        Candidate best = rivals.MinBy(rival => rival.Cost + Parsimony * _signals.Length * Array.IndexOf(Presets, rival.Model))!;
        best = best.Select(fit => fit.Minimise(0.2).Polish());
        return new Tuned(Complete(best), _excerpt, best, rivals);
    }

    private Candidate FitAll(Settings settings)
    {
        // The channels of an oscillator share the first one's frequency.
        Fit first = FitOne(settings, 0);
        settings = settings.With("frequency", first.Settings.Get("frequency"));
        return new Candidate([first, .. InParallel(Enumerable.Range(1, _signals.Length - 1), signal => FitOne(settings, signal))]);
    }

    private Fit FitOne(Settings settings, int signal)
    {
        Settings own = new();
        own = ((string[])["model", "dt", "frequency", "patience"]).Aggregate(own, (result, key) => result.With(key, settings.Get(key)));
        own = ((string[])["noise", "drift", "wrap"]).Aggregate(own, (result, key) => result.With(key, settings.Value(key, signal)));

        Series[] channels = _signals[signal].Channels;
        double dt = own.Value("dt") ?? 1;
        string model = own.Get("model")!;
        IEnumerable<Parameter> parameters = [.. channels.Select(Parameter.Noise), Parameter.Drift(channels, Max(1, Array.IndexOf(Presets, model) + 1), dt)];
        parameters = model == "oscillator" ? parameters.Append(Parameter.Frequency(channels[0], _excerpt, dt)) : parameters;
        return new Fit(_signals[signal], own, parameters.Where(each => !own.Has(each.Key))).Scan(1, 0.25).Minimise(0.5);
    }

    private Settings Complete(Candidate best)
    {
        string List(string key) => string.Join(' ', best.Fits.SelectMany(fit => fit.Settings.Numbers(key)!).Select(value => $"{value:g6}"));
        return _given.WithDefault("model", best.Model).WithDefault("dt", 1).WithDefault("noise", List("noise")).WithDefault("drift", List("drift"))
            .WithDefault("frequency", $"{best.Fits[0].Settings.Value("frequency"):g6}");
    }
}
