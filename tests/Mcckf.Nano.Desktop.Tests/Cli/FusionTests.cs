using MathNet.Numerics.Statistics;

namespace Mcckf.Nano.Desktop.Tests;

/// <summary>Tuning the models that take more than one column.</summary>
[TestClass]
public class FusionTests
{
    [TestMethod]
    [DataRow(1, 1)]
    [DataRow(10, 1)]
    [DataRow(3, 7)]
    public void EachSensorGetsItsOwnNoiseAtAnyMixOfRates(int everyA, int everyB)
    {
        var noise = new Noise(1);
        string Cell(int k, int every, double deviation) =>
            k % every == 0 ? $"{50 + 5 * double.Sin(k / 150.0) + deviation * noise.Normal() + noise.Spike(0.02):F2}" : "";
        Result result = Tool.Run("tune - --column a --column b --set sensors=2",
            "time,a,b\n" + Tool.Lines(Enumerable.Range(0, 3000).Select(k => $"{k},{Cell(k, everyA, 0.5)},{Cell(k, everyB, 1.5)}")));
        double[] found = Settings.Parse(result.Succeeds().Output).Numbers("noise");
        Assert.AreEqual(0.5, found[0], 0.06);
        Assert.AreEqual(1.5, found[1], 0.18);
    }

    [TestMethod]
    public void ASensorThatDisagreesIsNamed()
    {
        var noise = new Noise(4);
        string log = "a,b\n" + Tool.Lines(Enumerable.Range(0, 500).Select(_ => $"{20 + 0.1 * noise.Normal()},{22 + 0.3 * noise.Normal()}"));
        Tool.Run("tune - --set sensors=2", log).Succeeds().Says("'b': it reads 2 above", "offset");
    }

    [TestMethod]
    public void AltitudeFindsBothNoisesAndTheApogee()
    {
        var noise = new Noise(2);
        double height = 0, rate = 0;
        string log = Tool.Lines(Enumerable.Range(0, 1500).Select(k =>
        {
            // A boost of 2 s at 50 m/s² ends at 4 s, so that the rocket turns at 14 s.
            double accel = k <= 100 ? 0 : k <= 200 ? 50 : -10;
            (height, rate) = (height + 0.02 * rate + 0.0002 * accel, rate + 0.02 * accel);
            return $"{0.02 * k:F2},{height + 2 * noise.Normal() + noise.Spike(0.02):F2},{accel + 0.3 + 0.5 * noise.Normal():F2}";
        }));
        Result result = Tool.Run("filter - --set model=altitude --column height --input accel", "time,height,accel\n" + log);
        Assert.AreEqual(2, result.Chosen("noise"), 0.2);
        Assert.AreEqual(14, 0.02 * Array.FindIndex(result.Column("rate"), 200, value => value < 0), 0.1);
    }

    [TestMethod]
    public void RangesThatComeOneAtATimeAreTuned()
    {
        var noise = new Noise(3);
        (double X, double Y)[] anchors = [(0, 0), (10, 0), (10, 8), (0, 8)];
        double[] times = [.. Enumerable.Range(0, 2400).Select(k => 0.1 * (k / 4) + 0.002 * (k % 4) + 0.001 * noise.Uniform())];
        (double X, double Y)[] track = [.. times.Select(t => (5 + 3 * double.Cos(t / 4), 4 + 2 * double.Sin(t / 3)))];
        double Range(int k) => double.Hypot(track[k].X - anchors[k % 4].X, track[k].Y - anchors[k % 4].Y);
        string log = Tool.Lines(times.Select((t, k) =>
            $"{t:F5},{new string(',', k % 4)}{Range(k) + 0.1 * noise.Normal() + double.Abs(noise.Spike(0.03)) / 10:F3}"
            + new string(',', 3 - k % 4)));
        Result result = Tool.Run(["filter", "-", "--set", "model=ranges", "--set", "anchors=0 0; 10 0; 10 8; 0 8"],
            FakeDevice.Encode("time,r1,r2,r3,r4\n" + log));
        Assert.AreEqual(0.1, result.Chosen("noise"), 0.015);
        Assert.IsLessThan(0.08, result.Column("value1").Zip(result.Column("value2"), track)
            .Select(row => double.Hypot(row.First - row.Third.X, row.Second - row.Third.Y)).Skip(40).RootMeanSquare());
    }
}
