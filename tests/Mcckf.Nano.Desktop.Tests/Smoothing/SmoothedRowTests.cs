using System.Text.RegularExpressions;

namespace Mcckf.Nano.Desktop.Tests;

/// <summary>The rows, messages and limit of <c>estimate = smoothed</c>.</summary>
[TestClass]
public class SmoothedRowTests
{
    private const string Smoothed = "filter - --set estimate=smoothed ";

    [TestMethod]
    [DataRow("")]
    [DataRow("--set every=3")]
    [DataRow("--set output=json --set digits=4")]
    [DataRow("--set timing=stamped --set scale=0.5 --set ignore=85")]
    public void EverythingButTheEstimateIsAsInFilteredRows(string options)
    {
        string log = "time,y\n" + Tool.Lines(Enumerable.Range(0, 60).Where(k => k is < 20 or > 24)
            .SelectMany(k => Enumerable.Repeat($"2024-03-01 10:00:{k:00},{(k == 40 ? 85 : k % 3)}", k == 30 ? 3 : 1)));
        options += $" {Tool.Level} --time time --set fields=step,time,y";
        Result filtered = Tool.Run("filter - " + options, log).Succeeds(), smoothed = Tool.Run(Smoothed + options, log).Succeeds();
        Assert.AreEqual(filtered.Output, smoothed.Output);
        Assert.AreEqual(filtered.Messages, smoothed.Messages);
    }

    [TestMethod]
    [DataRow("5")]
    [DataRow("nan nan 5 nan")]
    [DataRow("5 5 5 5 5 5 5 5 5 5 5 5")]
    [DataRow("1e300 5 5 5 -1e308 5 5 1e99 5 5 5 1e-300")]
    public void ShortAndOddLogsGiveTheirOneValue(string readings)
    {
        foreach (string model in (string[])["level", "velocity", "acceleration", "oscillator --set frequency=0.1"])
        {
            Result result = Tool.Run($"{Smoothed}--set model={model} --set noise=0.1 --set drift=1e-4", readings.Replace(' ', '\n'));
            Assert.IsTrue(result.Column("value").All(value => double.Abs(value - 5) < 0.01), $"{model}\n{result.Output}");
            Assert.IsTrue(result.Column("sd_value").All(double.IsFinite), model);
        }
    }

    [TestMethod]
    public void AStateThatOverflowsIsNamed() =>
        Tool.Run(Smoothed + "--set F=1,0;0,30 --set H=1,0 --set Q=1 --set R=1 --set digits=5", Tool.Lines(new double[300]))
            .Fails("the smoothed x2 overflowed");

    [TestMethod]
    public void AnEnormousP0IsAnUnknownStart()
    {
        double[] readings = Signals.Draw("sine", 1).Readings[..100];
        double[] Values(string start) =>
            Tool.Run($"{Smoothed}--set noise=1 --set drift=0.01 {start}", Tool.Lines(readings)).Column("value");
        Assert.IsLessThan(1e-6, MathNet.Numerics.Distance.Chebyshev(Values(""), Values("--set P0=1e300")));
    }

    [TestMethod]
    public void AKernelKeepsTheWeightsOfTheForwardFilter()
    {
        string options = Tool.Level + " --set filter=imcc --set kernel=3", log = "0\n1\n0\n40\n1\n0\n";
        Result result = Tool.Run(Smoothed + options, log).Says("1 rejected");
        CollectionAssert.AreEqual(Tool.Run("filter - " + options, log).Column("weight"), result.Column("weight"));
        Assert.AreEqual(0.4, result.Column("value")[3], 0.05);
    }

    [TestMethod]
    public void ALogPastTheLimitIsRefusedAndAnEarlierOutputStays()
    {
        using var scratch = new Scratch();
        string output = scratch.Write("out.csv", "earlier");
        Result result = Tool.Run($"filter {LongLog(scratch)} --time time --model {LargeModel(scratch)} --out {output}");
        result.Fails("estimate = smoothed holds at most 108000 rows of this model", "estimate = filtered");
        Assert.AreEqual("earlier", File.ReadAllText(output));
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void APipePastTheLimitKeepsTheRowsThatWereRead()
    {
        using var scratch = new Scratch();
        Tool.Shell($"cat {LongLog(scratch)} | mcckf filter - --time time --model {LargeModel(scratch)} --out out.csv", scratch.Folder)
            .Fails("the rows come when the input ends", "has written those");
        Assert.HasCount(108001, File.ReadAllLines(scratch["out.csv"]));
    }

    [TestMethod]
    public void ThePlotShowsTheSmoothedEstimate()
    {
        using var scratch = new Scratch();

        // A filter's first estimate is its first reading. The line through all of them starts lower, where the plot must reach.
        Tool.Run($"{Smoothed}--set filter=kalman --set noise=1 --set drift=0 --plot {scratch["p.svg"]}",
            Tool.Lines(Enumerable.Range(0, 100).Select(k => k < 50 ? 0.0 : 1000))).Succeeds();
        Assert.MatchesRegex(new Regex(">[-−]200<"), File.ReadAllText(scratch["p.svg"]));
    }

    // Most of its rows are repeats, which count towards the limit and take no time.
    private static string LongLog(Scratch scratch) =>
        scratch.Write("log.csv", "time,y\n" + Tool.Lines(Enumerable.Range(0, 110000).Select(k => $"{int.Min(k, 20)},{int.Min(k, 20)}")));

    // A delay line of 64 states.
    private static string LargeModel(Scratch scratch)
    {
        static string Row(int one) => string.Join(' ', Enumerable.Range(0, 64).Select(j => j == one ? 1 : 0));
        return scratch.Write("large.model", $"F = {string.Join(';', Enumerable.Range(1, 64).Select(Row))}\nH = {Row(0)}\nQ = 1\nR = 1\n"
            + "dt = 1\nfields = x1\nestimate = smoothed\n");
    }
}
