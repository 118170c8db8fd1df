using System.Diagnostics;
using ScottPlot;

namespace Mcckf.Nano.Benchmarks;

/// <summary>Builds the benchmarks of tests/Emulator/Speed, and runs them on nanoCLR.</summary>
internal static class Emulator
{
    /// <summary>Prints a suite's lines and returns them, or returns null if it failed a check or did not finish.</summary>
    public static List<string> Run(string suite)
    {
        string[] arguments = ["run", "--disable-build-servers", "--project", Repository.File("tests/Emulator/Speed"), $"-p:Suite={suite}"];
        using Process process = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true });
        var lines = new List<string>();
        while (process.StandardOutput.ReadLine() is string line)
        {
            lines.Add(line);
            Console.Write(IsResult(line) ? line + "\n" : "");
        }

        if (!lines.Contains("finished"))
        {
            Console.Error.WriteLine("The suite did not finish. It needs the metadata processor's package, and nanoclr on PATH.");
        }

        return lines.Contains("finished") && !lines.Any(line => line.StartsWith("FAILED")) ? lines : null;
    }

    public static bool Sweep(string path)
    {
        List<string> lines = Run("Sweep");
        if (lines == null || path == null)
        {
            return lines != null;
        }

        // n, α, m, Riccati's cost, and then how many times faster each recursion is.
        double[][] rows = [.. lines.Where(line => line is ['|', ' ', >= '0' and <= '9', ..])
            .Select(line => line.Trim('|').Split('|').Select(double.Parse).ToArray())];
        Fonts.Default = "DejaVu Sans";
        var figure = new Multiplot { Layout = new ScottPlot.MultiplotLayouts.Columns() };
        figure.AddPlots(2);
        Draw(figure.GetPlot(0), [.. rows.Where(row => row[1] == 1 && row[2] == 1)], 0, "states n, with α = 1");
        Draw(figure.GetPlot(1), [.. rows.Where(row => row[0] == 32 && row[2] == 1)], 1, "rank α, with n = 32");
        figure.SavePng(path, 1000, 400);
        return true;
    }

    // The rest is nanoCLR's own report of what it loaded.
    private static bool IsResult(string line) =>
        line.StartsWith('|') || line.StartsWith("FAILED") || line.Contains("error")
            || (line.Split(": ") is [_, var ratio] && double.TryParse(ratio, out _));

    private static void Draw(Plot plot, double[][] rows, int along, string label)
    {
        double[] xs = [.. rows.Select(row => double.Log2(row[along]))];
        foreach ((string name, int column) in new[] { ("Riccati", 0), ("Algorithm 2", 5), ("Algorithm 2, fused", 8) })
        {
            plot.Add.Scatter(xs, rows.Select(row => double.Log10(row[3] / (column == 0 ? 1 : row[column]))).ToArray()).LegendText = name;
        }

        plot.Axes.Bottom.SetTicks(xs, [.. rows.Select(row => $"{row[along]}")]);
        plot.Axes.Left.SetTicks([-1, 0, 1, 2, 3], ["0.1", "1", "10", "100", "1000"]);
        plot.Axes.SetLimitsY(-1, 3.5);
        plot.XLabel(label);
        plot.YLabel("relative cost of a step");
        plot.ShowLegend(Alignment.LowerRight);
    }
}
