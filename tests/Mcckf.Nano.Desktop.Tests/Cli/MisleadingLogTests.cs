namespace Mcckf.Nano.Desktop.Tests;

/// <summary>Logs that would give a plain maximum-likelihood fit a useless model.</summary>
[TestClass]
public class MisleadingLogTests
{
    // A light sensor: dark for most of the day, and with a spike now and then while it is not.
    [TestMethod]
    [DataRow("")]
    [DataRow("--set noise=0.05 --set drift=1e-9")]
    public void StretchesOfZerosDoNotHideTheNoise(string model)
    {
        var noise = new Noise(1);
        double[] truth = [.. Enumerable.Range(0, 2880)
            .Select(k => k % 1440 is >= 480 and < 1030 ? 400 + 80 * double.Sin(double.Pi * (k % 1440 - 480) / 550) : 0)];
        Result result = Tool.Run("filter - " + model,
            Tool.Lines(truth.Select((value, k) => value == 0 ? 0 : k % 97 == 50 ? 3000 : double.Round(value + 5 * noise.Normal(), 1))));
        Assert.IsLessThan(520, result.Column("value").Max());
        if (model == "")
        {
            Assert.AreEqual(5, result.Chosen("noise"), 0.5);
            Assert.IsLessThan(35, result.Rmse(truth));
        }
    }

    [TestMethod]
    [DataRow(4.0, 1)]
    [DataRow(1.0, 0)]
    public void DropoutsAreIgnoredAndSwitchingOffIsFollowed(double deviation, int decimals)
    {
        var noise = new Noise(2);
        double[] truth = [.. Enumerable.Range(0, 900).Select(k => k % 300 < 100 ? 300.0 : 0)];
        Result result = Tool.Run("filter -", Tool.Lines(truth.Select((value, k) =>
            value == 0 || k is 30 or 31 or 370 or 650 or 651 ? 0 : double.Round(value + deviation * noise.Normal(), decimals))));
        Assert.AreEqual(deviation, result.Chosen("noise"), 0.25 * deviation);
        Assert.IsLessThan(3 * deviation, result.Column("value").Select((value, k) => k % 100 < 6 ? 0 : double.Abs(value - truth[k])).Max());
    }

    [TestMethod]
    [DataRow("frozen")]
    [DataRow("held")]
    [DataRow("filled in")]
    public void ReadingsThatOnlyRepeatOthersDoNotHideTheNoise(string kind)
    {
        var noise = new Noise(3);
        double[] fresh = [.. Enumerable.Range(0, 3001).Select(k => 50 + 3 * double.Sin(k / 300.0) + noise.Normal())];
        Result result = Tool.Run("tune -", Tool.Lines(Enumerable.Range(0, 3000).Select(k => double.Round(kind switch
        {
            "frozen" => fresh[k % 1000 < 300 ? k : k / 1000 * 1000 + 300],
            "held" => fresh[k / 4 * 4],
            _ => k % 1000 < 300 ? fresh[k]
                : double.Lerp(fresh[k / 1000 * 1000 + 300], fresh[k / 1000 * 1000 + 1000], (k % 1000 - 300) / 700.0),
        }, 3))));
        Assert.AreEqual(1, result.Setting("noise"), 0.15);
        Assert.Contains("not counted", result.Output);
    }

    [TestMethod]
    [DataRow(0, 3500.0)]
    [DataRow(1, -1e9)]
    [DataRow(2, 85.0)]
    [DataRow(299, 3500.0)]
    public void OneWildReadingDoesNotInflateTheNoise(int row, double wild)
    {
        var noise = new Noise(4);
        string log = Tool.Lines(Enumerable.Range(0, 300).Select(k => k == row ? wild : double.Round(20 + 0.1 * noise.Normal(), 1)));
        Assert.AreEqual(0.1, Tool.Run("tune -", log).Setting("noise"), 0.02);
    }

    [TestMethod]
    [DataRow(7919, 13)]
    [DataRow(5, 13)]
    [DataRow(1, 7)]
    public void APatternOfRoundingIsNoise(int factor, int modulus)
    {
        Result result = Tool.Run("filter -",
            Tool.Lines(Enumerable.Range(1, 200).Select(k => $"{k + k * factor % modulus / (double)modulus:g6}")));
        Assert.AreEqual(1 / double.Sqrt(12), result.Says(" 0 rejected").Chosen("noise"), 0.04);
    }

    [TestMethod]
    public void RepeatedRowsAreAsIfTheyWereNotThere()
    {
        var noise = new Noise(5);
        string[] rows = [.. Enumerable.Range(0, 1000).Select(k => $"{k / 100.0},{3 * k - 5e-4 * k * k + noise.Normal():F3}")];
        int Times(int k) => k % 100 == 50 ? 20 : k % 7 == 0 ? 2 : 1;
        Result plain = Tool.Run("filter -", "time,y\n" + Tool.Lines(rows)),
            repeated = Tool.Run("filter -", "time,y\n" + Tool.Lines(rows.SelectMany((row, k) => Enumerable.Repeat(row, Times(k)))));
        CollectionAssert.AreEqual(plain.Lines.Skip(1).SelectMany((row, k) => Enumerable.Repeat(row, Times(k))).ToArray(),
            repeated.Says("repeated rows").Lines[1..]);
    }

    [TestMethod]
    public void AllOfALongFileCounts()
    {
        var noise = new Noise(6);
        string log = Tool.Lines(Enumerable.Range(0, 70000)
            .Select(k => k is < 41100 or >= 41900 ? 0
                : double.Round(200 * double.Sin(double.Pi * (k - 41100) / 800) + 2 * noise.Normal(), 2)));
        Assert.AreEqual(2, Tool.Run("tune -", log).Says(" of 70000 rows").Setting("noise"), 0.3);
    }

    [TestMethod]
    public async Task APipeThatStaysOpenIsTunedOnWhatHasCome()
    {
        var noise = new Noise(8);
        using var scratch = new Scratch();
        using System.Diagnostics.Process tool = Tool.Start("filter -", scratch.Folder);
        await tool.StandardInput.WriteAsync(Tool.Lines(Enumerable.Range(0, 100).Select(_ => noise.Normal())));
        Task<string> header = tool.StandardOutput.ReadLineAsync();
        bool answered = await Task.WhenAny(header, Task.Delay(TimeSpan.FromMinutes(2))) == header;
        tool.StandardInput.Close();
        Assert.StartsWith("step,", await header);
        Assert.IsTrue(answered);
        tool.Finish().Succeeds().Says("collecting rows to tune on", "tuned on the first 100 rows");
    }

    [TestMethod]
    public void ASignalWithoutNoiseGainsNothing()
    {
        var noise = new Noise(7);
        double level = 0;
        Tool.Run("tune -", Tool.Lines(Enumerable.Range(0, 1000).Select(_ => level += noise.Normal()))).Succeeds().Says("will gain nothing");
    }
}
