namespace Mcckf.Nano.Desktop.Tests;

/// <summary>The tool's choice between even spacing and each row's own time.</summary>
[TestClass]
public class TimingTests
{
    private const string Given = "--time time --set model=velocity --set noise=0.1 --set drift=0.01";

    [TestMethod]
    [DataRow("", true, 0.06)]
    [DataRow("", false, 0.035)]
    [DataRow(Given, true, 0.06)]
    [DataRow(Given, false, 0.035)]
    public void ReadingsTakenAtUnevenTimesAreStamped(string model, bool random, double limit)
    {
        var noise = new Noise(1);
        double time = 0;
        double[] times = [.. Enumerable.Range(0, 800)
            .Select(_ => time = double.Round(time + (random ? -double.Log(noise.Uniform()) : 0.06 + 0.08 * noise.Uniform()), 4))];
        double[] truth = [.. times.Select(t => 20 * t + 3 * double.Sin(t / 100))];
        Result result = Tool.Run("filter - " + model, Log(times, truth.Select(value => value + 0.1 * noise.Normal())));
        Assert.IsLessThan(limit, result.Says("timing = stamped").Rmse(truth));
        Assert.DoesNotContain("irregular", result.Messages);
    }

    [TestMethod]
    [DataRow("", 1)]
    [DataRow("", 8)]
    [DataRow(Given, 1)]
    public void JitterThatIsOnlyTheLoggersIsIgnored(string model, int batch)
    {
        // The logger stamps a row late, or stamps a batch of them as it empties its buffer.
        var noise = new Noise(2);
        double[] times = [.. Enumerable.Range(0, 800)
            .Select(k => batch == 1 ? 0.1 * k + 0.05 * noise.Uniform() : 0.1 * (k - k % batch) + 0.001 * (k % batch + noise.Uniform()))];
        double[] truth = [.. times.Select((_, k) => 2.0 * k)];
        Result result = Tool.Run("filter - " + model, Log(times, truth.Select(value => value + 0.1 * noise.Normal())));
        Assert.IsLessThan(0.035, result.Says("timing = periodic").Rmse(truth));
        Assert.AreEqual(20, result.Column("rate")[^1], 0.3);
    }

    [TestMethod]
    public void TuneWritesItsChoiceAndTheModelThenFindsTheTimes()
    {
        var noise = new Noise(3);
        double[] times = [.. Enumerable.Range(0, 300).Select(k => k + 0.9 * noise.Uniform())];
        string log = Log(times, times.Select(t => 5 * t + 0.1 * noise.Normal()));
        using var scratch = new Scratch();
        string model = scratch.Write("a.model", Tool.Run("tune -", log).Succeeds().Output);
        Assert.AreEqual("stamped", Settings.Parse(File.ReadAllText(model)).Get("timing"));
        CollectionAssert.AreEqual(Tool.Run("filter -", log).Lines,
            Tool.Run(["filter", "-", "--model", model], FakeDevice.Encode(log)).Lines);
    }

    [TestMethod]
    [DataRow("--set timing=periodic " + Given)]
    [DataRow("--set filter=chandrasekhar2 " + Given)]
    [DataRow("--time time --set F=1 --set H=1 --set Q=1 --set R=1")]
    public void WhatMustStayPeriodicWarnsOfUnevenTimes(string model)
    {
        var noise = new Noise(4);
        double time = 0;
        double[] times = [.. Enumerable.Range(0, 200).Select(_ => time -= double.Log(noise.Uniform()))];
        Tool.Run("filter - " + model, Log(times, times)).Succeeds().Says("too irregular");
    }

    // Evenly spaced at that dt, the rows would be another log altogether.
    [TestMethod]
    public void UnevenTimesAreStampedIfDtIsNotTheirPeriod()
    {
        var noise = new Noise(6);
        double time = 0;
        double[] times = [.. Enumerable.Range(0, 300).Select(_ => time -= double.Log(noise.Uniform()))];
        Tool.Run($"filter - {Given} --set dt=10", Log(times, times.Select((_, k) => k + 0.1 * noise.Normal()))).Says("timing = stamped");
    }

    [TestMethod]
    public void StampedTimingNeedsTimes() => Tool.Run($"filter - {Tool.Level} --set timing=stamped", "1\n2\n").Fails("--time");

    // On a straight line without noise, the rate is exact only if each row is taken at its own time.
    [TestMethod]
    public void AStampedRowMayShareItsTimeOrComeAfterAnyGap()
    {
        double[] times = [0, 0.3, 0.3, 1.7, 2, 2.5, 3.1, 1e5, 1e5 + 0.1];
        Result result = Tool.Run("filter - --set timing=stamped --set filter=kalman --set noise=1 --set drift=0 --set dt=1",
            Log(times, times.Select((t, k) => 2 * t + 1e-9 * k)));
        Assert.AreEqual(2, result.Column("rate")[3], 1e-6);
        Assert.AreEqual(2, result.Column("rate")[^1], 1e-6);
    }

    [TestMethod]
    [DataRow(10.0)]
    [DataRow(2.5)]
    [DataRow(125.0)]
    public void ACoarseClockGivesTheTrueRateAcrossAGap(double hertz)
    {
        var noise = new Noise(5);
        double[] times = [.. Enumerable.Range(0, 1500).Select(k => 0.35 + k / hertz + (k < 1000 ? 0 : 20))];
        Result result = Tool.Run("filter -", Log(times.Select(double.Floor), times.Select(t => 3 * t + 0.1 * noise.Normal())));
        Assert.AreEqual(3, result.Says($"dt = {1 / hertz} ", "1 gap").Column("rate")[^1], 0.05);
    }

    private static string Log(IEnumerable<double> times, IEnumerable<double> readings) =>
        "time,y\n" + Tool.Lines(times.Zip(readings, (time, reading) => $"{time},{reading}"));
}
