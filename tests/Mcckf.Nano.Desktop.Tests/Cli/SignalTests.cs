using MathNet.Numerics.Statistics;

namespace Mcckf.Nano.Desktop.Tests;

/// <summary>What <c>mcckf filter</c> makes of events and of correlated noise, with no model given.</summary>
[TestClass]
public class SignalTests
{
    [TestMethod]
    public void EveryShapeComesOutBetterThanByAMedianAndAnAverage()
    {
        List<double> ratios = [];
        foreach (Signal signal in Signals.Names.Select(name => Signals.Draw(name, seed: 11)))
        {
            (double mean, double rms) = signal.Error(Tool.Run("filter -", Tool.Lines(signal.Readings)).Column("value"));
            (double peerMean, double peerRms) = signal.PeerError();
            Assert.IsLessThanOrEqualTo(1.15, mean / peerMean, signal.Name);
            Assert.IsTrue(signal.Abrupt || rms < peerRms, $"{signal.Name}: RMSE {rms} against {peerRms}");
            ratios.Add(mean / peerMean);
        }

        Assert.IsLessThanOrEqualTo(0.42, ratios.GeometricMean());
    }

    [TestMethod]
    [DataRow("fast-burn")]
    [DataRow("flood")]
    [DataRow("pulls")]
    public void AModelFromAQuietLogFollowsAnEvent(string shape)
    {
        Signal signal = Signals.Draw(shape, seed: 12);
        using var scratch = new Scratch();
        string model = scratch.Write("quiet.model",
            Tool.Run("tune -", Tool.Lines(Signals.Draw(shape, seed: 13, height: 0).Readings)).Output);
        Result result = Tool.Run(["filter", "-", "--model", model], FakeDevice.Encode(Tool.Lines(signal.Readings)));
        Assert.IsLessThan(signal.PeerError().Rms, signal.Error(result.Column("value")).Rms);
    }

    [TestMethod]
    public void ASensorThatSmoothsItselfGetsAMemory()
    {
        var noise = new Noise(1);
        double error = 0;
        double[] truth = [.. Enumerable.Range(0, 2000).Select(k => 5 * double.Sin(k / 80.0))];
        Result result = Tool.Run("filter - --set dt=0.1",
            Tool.Lines(truth.Select(value => double.Round(value + (error = 0.7 * error + 0.357 * noise.Normal()), 3))));
        Assert.AreEqual(-0.1 / double.Log(0.7), result.Chosen("memory"), 0.08);
        Assert.IsLessThan(0.36, result.Rmse(truth));
        Assert.IsGreaterThan(0.85, result.Coverage(truth));
    }

    [TestMethod]
    public void HumIsNoise()
    {
        var noise = new Noise(2);
        double[] truth = [.. Enumerable.Range(0, 2000).Select(k => 9.8 - double.Clamp(double.Min(k - 400, 900 - k) / 100.0, 0, 1))];
        Result result = Tool.Run("filter -",
            Tool.Lines(truth.Select((value, k) =>
                double.Round(value + 0.12 * double.Sin(double.Tau * 0.111 * k) + 0.03 * noise.Normal(), 3))));
        Assert.IsLessThan(0.037, result.Rmse(truth));
        Assert.IsGreaterThan(0.85, result.Coverage(truth));
    }

    [TestMethod]
    [DataRow("wander")]
    [DataRow("ringing")]
    [DataRow("small-steps")]
    public void ASignalIsNotTakenForCorrelatedNoise(string shape) =>
        Assert.IsNull(
            Settings.Parse(Tool.Run("tune -", Tool.Lines(Signals.Draw(shape, seed: 14).Readings)).Succeeds().Output).Get("memory"));

    [TestMethod]
    [DataRow(8, 20.0)]
    [DataRow(15, 10.0)]
    public void AFastSquareWaveIsNoNoise(int rows, double height)
    {
        var noise = new Noise(7);
        double[] truth = [.. Enumerable.Range(0, 2000).Select(k => k / rows % 2 * height)];
        string log = Tool.Lines(truth.Select(value => value + noise.Normal() + noise.Spike(0.02)));
        double[] values = Tool.Run("filter -", log).Column("value");
        Assert.IsLessThan(1.5, values.Zip(truth, (value, right) => double.Abs(value - right)).Median());
    }

    [TestMethod]
    public void BriefSmoothPulsesAreFollowed()
    {
        var noise = new Noise(8);
        IEnumerable<double> truth = Enumerable.Range(0, 2000).Select(k => 200 * double.Exp(-double.Pow((k % 400 - 200) / 2.0, 2)));
        double[] values = Tool.Run("filter -", Tool.Lines(truth.Select(value => value + noise.Normal()))).Column("value");
        Assert.IsGreaterThan(150, values.Chunk(400).Min(pulse => pulse.Max()));
    }

    // Such as the wind, or the flow in a pipe: it always comes back to its mean, as correlated noise does.
    [TestMethod]
    [DataRow(0.9, 0.5)]
    [DataRow(0.9, 0.0)]
    [DataRow(0.98, 0.1)]
    public void ASlowWobbleThatIsAllTheLogHoldsIsTheSignal(double correlation, double deviation)
    {
        var noise = new Noise(4);
        double wobble = 0;
        double[] truth = [.. Enumerable.Range(0, 3000).Select(_ => wobble = correlation * wobble + noise.Normal())];
        // Smoothed away, it would leave an error of over 2.
        Assert.IsLessThan(0.25 + deviation,
            Tool.Run("filter -", Tool.Lines(truth.Select(value => value + deviation * noise.Normal()))).Rmse(truth));
    }

    [TestMethod]
    public void InterferenceThatBuildsUpLikeAnEventIsIgnored()
    {
        var noise = new Noise(5);
        double[] truth = [.. Enumerable.Range(0, 3000).Select(k => 10 * double.Sin(k / 200.0))];
        double[] burst = [4, 7, 11, 16];
        string log = Tool.Lines(truth.Select((value, k) => value + noise.Normal() + burst.ElementAtOrDefault(k % 40 - 30)));
        Assert.IsLessThan(0.5, Tool.Run("filter -", log).Rmse(truth));
        Assert.AreEqual(1, Tool.Run("tune - --set model=acceleration --set noise=1 --set drift=1e-5", log).Setting("agility"));
    }

    [TestMethod]
    [DataRow(false, 2)]
    [DataRow(true, 3)]
    public void TwoReadingsAreAStepOnlyIfOutliersSeldomAgree(bool alike, int patience)
    {
        var noise = new Noise(6);
        double Spike() => alike ? 80 : 3 * noise.Spike(1);
        string log = Tool.Lines(Enumerable.Range(0, 3000).Select(k => k / 300 % 2 * 50 + (k % 70 == 35 ? Spike() : 0) + noise.Normal()));
        Assert.AreEqual(patience, Tool.Run("tune -", log).Setting("patience"));
    }

    [TestMethod]
    [DataRow(1, "3")]
    [DataRow(2, "4")]
    [DataRow(4, null)]
    public void PatienceIsLoweredOnlyAsFarAsTheLogsBurstsAllow(int burst, string patience)
    {
        var noise = new Noise(3);
        string log = Tool.Lines(Enumerable.Range(0, 2000)
            .Select(k => k / 200 % 2 * 50 + (k % 330 >= 330 - burst ? 80 : 0) + noise.Normal()));
        Result result = Tool.Run("tune -", log).Succeeds();
        Assert.AreEqual(patience, Settings.Parse(result.Output).Get("patience"));
        Assert.AreEqual(patience != null, result.Messages.Contains("this log has steps"));
    }
}
