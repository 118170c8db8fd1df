namespace Mcckf.Nano.Desktop.Tests;

[TestClass]
public class TuneTests
{
    // The published maximum-likelihood variances of the local level model for this series.
    [TestMethod]
    public void TheNileGivesThePublishedVariances()
    {
        Result result = Tool.Run("tune - --column volume --set model=level --set filter=kalman",
            File.ReadAllText(Repository.File("examples/nile.csv")));
        Assert.AreEqual(15099, double.Pow(result.Setting("noise"), 2), 1);
        Assert.AreEqual(1469.1, double.Pow(result.Setting("drift"), 2), 0.2);
    }

    [TestMethod]
    [DataRow(Preset.Level, 3.0, 1e-6)]
    [DataRow(Preset.Level, 1.0, 1e6)]
    [DataRow(Preset.Velocity, 3.0, 1.0)]
    [DataRow(Preset.Velocity, 30.0, 1e-6)]
    [DataRow(Preset.Velocity, 0.5, 1e6)]
    [DataRow(Preset.Acceleration, 10.0, 1.0)]
    public void SpikesGapsAndStepsDoNotMoveTheFit(Preset preset, double drift, double scale)
    {
        var noise = new Noise(5);
        double[][] samples = Models.Simulate(Model.FromPreset(preset, 0.1, [1], [drift]), 4000, noise);
        string log = "time,y\n" + Tool.Lines(Enumerable.Range(0, 4000).Where(k => k % 500 is < 300 or > 310)
            .Select(k => $"{k / 10.0},{scale * (samples[k][0] + noise.Spike(0.1) + k / 1500 * 80)}"));
        Result result = Tool.Run("tune -", log);
        Assert.Contains($"model = {preset}".ToLowerInvariant(), result.Output);
        Assert.AreEqual(0.1, result.Setting("dt"));
        Assert.AreEqual(1, result.Setting("noise") / scale, 0.1);
        Assert.AreEqual(1, result.Setting("drift") / scale / drift, 0.3);
        Assert.DoesNotContain("warning", result.Messages);
    }

    [TestMethod]
    public void EachChannelGetsItsOwnNoiseAndWhatIsGivenStays()
    {
        double[][] samples = Models.Simulate(Model.FromPreset(Preset.Level, 1, [0.1, 5], [0.05], 2), 2000, new Noise(1));
        Result result = Tool.Run("tune - --column 1 --column 2 --set model=level --set drift=0.050",
            Tool.Lines(samples.Select(y => $"{y[0]},{y[1]}")));
        Model model = new Configuration(Settings.Parse(result.Succeeds().Output)).Model;
        Assert.AreEqual(0.1, double.Sqrt(model.R[0, 0]), 0.01);
        Assert.AreEqual(5, double.Sqrt(model.R[1, 1]), 0.5);
        Assert.Contains("drift = 0.050 ", result.Output);
    }

    [TestMethod]
    public void AnOscillatorsFrequencyIsFound()
    {
        var noise = new Noise(1);
        string log = Tool.Lines(Enumerable.Range(0, 2000)
            .Select(k => 20 + 5 * double.Sin(double.Tau * 1.37 * k / 50) + noise.Normal() + noise.Spike(0.05)));
        Result result = Tool.Run("tune - --set model=oscillator --set dt=0.02", log);
        Assert.AreEqual(1.37, result.Setting("frequency"), 0.002);
        Assert.AreEqual(1, result.Setting("noise"), 0.1);
    }

    [TestMethod]
    [DataRow(0.0)]
    [DataRow(0.2)]
    public void ACoarseLogGivesAModelThatBeatsItsRounding(double deviation)
    {
        var noise = new Noise(1);
        double[] truth = [.. Enumerable.Range(0, 3000).Select(k => 20 + 4 * double.Sin(k / 200.0))];
        double[] readings = [.. truth.Select(value => double.Round(value + deviation * noise.Normal()))];
        Result result = Tool.Run("filter -", Tool.Lines(readings)).Says(" 0 rejected");
        Assert.IsLessThan(MathNet.Numerics.Distance.MSE(readings, truth), MathNet.Numerics.Distance.MSE(result.Column("value"), truth));
    }

    [TestMethod]
    [DataRow(0.0, 500)]
    [DataRow(21.5, 500)]
    [DataRow(1e-9, 1)]
    [DataRow(1e15, 3)]
    public void AConstantLogGivesAModelThatABoardTakes(double value, int count)
    {
        Result tuned = Tool.Run("tune -", Tool.Lines(Enumerable.Repeat(value, count))).Succeeds()
            .Says(count < 50 ? "too few samples" : "lower bound");
        Result device = Tool.Run("device", tuned.Output + Tool.Lines(Enumerable.Repeat(value, 20)));
        Assert.DoesNotContain("# error", device.Output);
        Assert.AreEqual(value, device.Column("value")[^1]);
    }

    [TestMethod]
    [DataRow(3)]
    [DataRow(8)]
    public void ASensorAtRestThatAveragesItsReadingsIsSmoothed(int width)
    {
        var noise = new Noise(1);
        double[] white = [.. Enumerable.Range(0, 2000 + width).Select(_ => noise.Normal())];
        double[] truth = [.. Enumerable.Repeat(1000.0, 2000)];
        Result result = Tool.Run("filter -", Tool.Lines(truth.Select((value, k) => value + white[k..(k + width)].Average())));
        Assert.AreEqual(1, result.Chosen("noise") * double.Sqrt(width), 0.15);
        Assert.IsLessThan(0.4 / double.Sqrt(width), result.Rmse(truth));
    }

    [TestMethod]
    [DataRow("--set model=level --set memory=4")]
    [DataRow("--set model=oscillator --set frequency=20")]
    public void APeriodThatIsStillToBeFoundFailsNoCheck(string model) =>
        Tool.Run("tune - " + model, "time,y\n" + Tool.Lines(Enumerable.Range(0, 50).Select(k => $"{k / 100.0},{k * k % 7}"))).Succeeds();

    [TestMethod]
    public void AnErrorCodeIsPointedOut()
    {
        var noise = new Noise(1);
        Tool.Run("tune -", Tool.Lines(Enumerable.Range(0, 500).Select(k => k % 45 == 44 ? -127 : 20 + noise.Normal()))).Says("ignore=-127");
    }

    [TestMethod]
    public void WhatCannotBeTunedSaysWhy()
    {
        Tool.Run("tune - --set F=1 --set H=1 --set Q=1 --set R=1", "1\n2\n").Fails("custom model");
        Tool.Run("tune - --set ignore=85", "85\n85\n").Fails("no usable reading");
    }
}
