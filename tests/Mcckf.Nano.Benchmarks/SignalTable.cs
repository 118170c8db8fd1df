using System.Diagnostics;
using MathNet.Numerics.Statistics;

namespace Mcckf.Nano.Benchmarks;

/// <summary>The error of <c>mcckf filter</c> with no model given, beside the best median and exponential average.</summary>
internal static class SignalTable
{
    private const double MeanLimit = 0.42, WorstLimit = 1.15;

    // Each run has its own seed, height of the signal over the noise, and unit.
    private static readonly (double Height, double Unit)[] Scales = [(1, 1), (0.5, 1e-3), (3, 1e4)];

    /// <summary>Prints the table, and returns whether the tool kept its limits.</summary>
    /// <param name="arguments">
    /// A count of runs of each shape, or a folder of CSV files with the columns y and truth; then any options for the tool.
    /// </param>
    public static bool Print(string[] arguments)
    {
        string source = arguments.FirstOrDefault("3");
        IEnumerable<(Signal Signal, double Unit)> signals = int.TryParse(source, out int runs)
            ? from name in Signals.Names
              from run in Enumerable.Range(0, runs)
              let scale = Scales[run % Scales.Length]
              select (Signals.Draw(name, run + 1, scale.Height, scale.Unit), scale.Unit)
            : Directory.GetFiles(source, "*.csv").Order().Select(path => (Read(path), 1.0));

        Console.WriteLine("Errors are the mean absolute / the root mean square. A ratio is the tool's error over the peer's.\n");
        Console.WriteLine("| signal | peer | `mcckf filter` | ratio | worst ratio |\n| --- | --- | --- | --- | --- |");
        List<Score> all = [];
        foreach (IGrouping<string, (Signal Signal, double Unit)> shape in signals.GroupBy(run => run.Signal.Name))
        {
            Score[] scores = [.. shape.Select(run =>
                new Score(run.Signal, run.Unit, run.Signal.PeerError(), run.Signal.Error(Filter(run.Signal, arguments.Skip(1)))))];
            string Cell(Func<Score, (double Mean, double Rms)> figure, Func<IEnumerable<double>, double> join) =>
                $"{join(scores.Select(score => figure(score).Mean)):F2} / {join(scores.Select(score => figure(score).Rms)):F2}";
            Console.WriteLine($"| {shape.Key}{(scores[0].Signal.Abrupt ? " (abrupt)" : "")} "
                + $"| {Cell(score => score.InNoises(score.Peer), Enumerable.Average)} "
                + $"| {Cell(score => score.InNoises(score.Tool), Enumerable.Average)} "
                + $"| {Cell(score => score.Ratio, values => values.GeometricMean())} | {Cell(score => score.Ratio, Enumerable.Max)} |");
            all.AddRange(scores);
        }

        double mean = all.Select(score => score.Ratio.Mean).GeometricMean();
        Score worst = all.MaxBy(score => score.Ratio.Mean);
        Score smooth = all.Where(score => !score.Signal.Abrupt).MaxBy(score => score.Ratio.Rms);
        Console.WriteLine($"\nMean absolute error over the peer's: geometric mean {mean:F3} (limit {MeanLimit}), "
            + $"worst {worst.Ratio.Mean:F2} on {worst.Signal.Name} (limit {WorstLimit}).");
        Console.WriteLine(
            $"RMSE over the peer's, where the signal is not abrupt: worst {smooth?.Ratio.Rms:F2} on {smooth?.Signal.Name} (limit 1).");
        return mean <= MeanLimit && worst.Ratio.Mean <= WorstLimit && !(smooth?.Ratio.Rms >= 1);
    }

    private static Signal Read(string path)
    {
        string[][] rows = [.. File.ReadLines(path).Select(line => line.Split(','))];
        double[] Column(string name) => [.. rows.Skip(1).Select(row => double.Parse(row[Array.IndexOf(rows[0], name)]))];
        string name = Path.GetFileNameWithoutExtension(path);
        return new Signal(name, Signals.IsAbrupt(name), Column("y"), Column("truth"));
    }

    private static double[] Filter(Signal signal, IEnumerable<string> options)
    {
        string log = Path.GetTempFileName();
        File.WriteAllLines(log, signal.Readings.Select(reading => $"{reading:G12}"));
        string[] arguments = [Path.Combine(AppContext.BaseDirectory, "mcckf.dll"), "filter", log, "--set", "fields=value", .. options];
        using Process tool =
            Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true, RedirectStandardError = true });
        Task<string> messages = tool.StandardError.ReadToEndAsync();
        string[] rows = tool.StandardOutput.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        tool.WaitForExit();
        File.Delete(log);
        return tool.ExitCode == 0 ? [.. rows.Skip(1).Select(double.Parse)] : throw new InvalidOperationException(messages.Result);
    }

    private sealed record Score(Signal Signal, double Unit, (double Mean, double Rms) Peer, (double Mean, double Rms) Tool)
    {
        public (double Mean, double Rms) Ratio => (Tool.Mean / Peer.Mean, Tool.Rms / Peer.Rms);

        public (double Mean, double Rms) InNoises((double Mean, double Rms) error) => (error.Mean / Unit, error.Rms / Unit);
    }
}
