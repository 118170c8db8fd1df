namespace Mcckf.Nano.Cli.Tuning;

/// <summary>Puts a fit into words: a commented model file, and the lines for the terminal.</summary>
internal sealed class TuningReport(Tuned tuned, string[] names)
{
    private readonly Diagnosis[] _diagnoses = [.. tuned.Fits.Select(fit => new Diagnosis(fit))];

    /// <summary>The choice on one line.</summary>
    public string Choice => $"tuned on {(tuned.Rows == Tuner.MaxRows ? "the first " : "")}{tuned.Rows} rows: "
        + string.Join(", ", tuned.Settings.ToLines().Where(line => Meaning(line) != null));

    public IEnumerable<string> Warnings =>
        _diagnoses.SelectMany((diagnosis, c) => diagnosis.Warnings(tuned.Settings).Select(warning => Channel(c) + warning));

    /// <summary>The model file. It is plain ASCII in short lines, whatever the log and its columns are called.</summary>
    public string ToModelFile(string log)
    {
        double best = tuned.Rivals.Single(rival => rival.Preset == tuned.Fits[0].Preset).Cost;
        string[] comments =
        [
            $"Fitted by mcckf tune to {tuned.Rows} rows of {UserException.Quote(Path.GetFileName(log))}.",
            .. _diagnoses.SelectMany((diagnosis, c) => diagnosis.Figures.Select(figure => Channel(c) + figure)),
            .. tuned.Rivals.Where(rival => rival.Preset != tuned.Fits[0].Preset)
                .Select(rival =>
                $"log-likelihood of the {rival.Preset.ToString().ToLower()} preset, against this one: {best - rival.Cost:+0.0;-0.0}"),
            .. Warnings.Select(warning => "warning: " + warning),
        ];
        var text = new TextBuffer();
        Array.ForEach(comments, comment => text.AppendLine("# " + comment));
        Array.ForEach(tuned.Settings.ToLines(), line => text.AppendLine(Meaning(line) is string meaning ? $"{line,-24} # {meaning}" : line));
        return text.ToString();
    }

    private string Channel(int c) => names.Length == 1 ? "" : UserException.Quote(names[c]) + " ";

    private string? Meaning(string line) => (line.Split(' ')[0], tuned.Fits[0].Preset) switch
    {
        ("model", Preset.Level) => "a value that wanders",
        ("model", Preset.Velocity) => "a value and its rate",
        ("model", Preset.Acceleration) => "a value, its rate and its acceleration",
        ("model", _) => "an offset plus a sinusoid",
        ("dt", _) => "seconds between samples",
        ("noise", _) => "the sensor's standard deviation, in its own unit",
        ("drift", Preset.Velocity) => "how hard the signal may accelerate, unit/s^2",
        ("drift", Preset.Acceleration) => "how fast its acceleration may change, unit/s^3",
        ("drift", _) => "how fast the signal may wander, unit/s",
        ("frequency", _) => "hertz",
        _ => null,
    };
}
