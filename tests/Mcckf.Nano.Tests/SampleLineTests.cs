namespace Mcckf.Nano.Tests;

/// <summary>Sample lines with times, inputs and several sensors. The expected rows are worked out by hand.</summary>
[TestClass]
public class SampleLineTests
{
    // The variance starts at 1 and grows by 1 a second, so after τ seconds a reading's gain is (1 + τ) / (2 + τ).
    private const string Walk = "model = level\nfilter = kalman\nnoise = 1\ndrift = 1\nfields = time value\n";
    private const string Stamped = Walk + "timing = stamped\n", Backwards = "# error: time ran backwards";

    [TestMethod]
    public void AStampSetsTheInterval()
    {
        Assert.AreEqual("time,value\n10,0\n12,3\n", new FakeDevice(Stamped).Send("10 0\n12 4\n"));
        Assert.AreEqual("time,value\n-0.5,0\n-0.5,2\n", new FakeDevice(Stamped).Send("-.5,0\n -0.50,4\n"));
        Assert.AreEqual("time,value\n0,0\n999998,999999\n", new FakeDevice(Stamped).Send("0 0\n999998 1e6\n"));
    }

    [TestMethod]
    public void AUnixStampLosesNoDigit()
    {
        // The variance grows by 2 in the 200 ns between these stamps, which are the same double or neighbours.
        var device = new FakeDevice(Stamped + "drift = 1e7\ndt = 1e-7\noutput = json");
        Assert.AreEqual("{\"time\":1766170000.9999999,\"value\":0}\n{\"time\":1766170001.0000001,\"value\":3}\n",
            device.Send("1766170000.999999900 0\n\t+1766170001.0000001 4\n"));
        Assert.StartsWith("{\"time\":1766170002.5,", device.Send("1.7661700025e9 4\n"));
    }

    [TestMethod]
    public void TimeThatRunsBackwardsIsReportedAndCountsAsOnePeriod()
    {
        var device = new FakeDevice(Stamped + "dt = 2\ndrift = 0.70710678118654752");
        string sent = device.Send("50 0\n7 4\n7 10\n");
        Assert.AreEqual(1, Check.Count(sent, Backwards));
        Assert.EndsWith("\n7,3\n7,6\n", sent);
        Assert.AreEqual("# ok reset\ntime,value\n1,5\n", device.Send("reset\n1 5\n"));
    }

    [TestMethod]
    public void ALineWithoutItsTimeOrItsInputIsRefused()
    {
        var device = new FakeDevice("model = altitude\ntiming = stamped");
        Assert.AreEqual("# error: the line has 2 numbers, but a sample has 3: the time, then 1 reading, then 1 input\n",
            device.Send("1 2\n"));
        Assert.AreEqual(3, Check.Count(device.Send(",1,0\nnan 1 0\n1.7e18 1 0\n"), "must start with its time, in seconds"));
        Assert.AreEqual(0L, device.Firmware.Statistics.Samples);
    }

    [TestMethod]
    public void AChangeOfOutputKeepsTheLastStamp()
    {
        var device = new FakeDevice(Stamped);
        device.Send("10 0\n");
        Assert.AreEqual("# ok digits\n12,3\n", device.Send("digits = 3\n12 4\n"));
    }

    [TestMethod]
    public void TheBoardsClockTimesAnArrival()
    {
        var device = new FakeDevice(Walk + "timing = arrival");
        Assert.AreEqual("time,value\n0,0\n", device.Send("0\n"));
        device.Microseconds += 2000000;
        Assert.AreEqual("2,3\n", device.Send("4\n"));
    }

    [TestMethod]
    public void ALateSensorCostsOneStepWhenTheClockTimesIt()
    {
        foreach (string timing in new[] { "arrival", "stamped" })
        {
            var device = new FakeDevice(Walk + "source = adc\npin = 34\ntiming = " + timing) { Raw = 10 };
            device.Microseconds += 8000000;
            Assert.AreEqual("8,9\n", device.Send(""));
            Assert.Contains("samples=2 missing=0 rejected=0 late=7 ", device.Send("stats\n"));
        }
    }

    [TestMethod]
    public void ALongSkipIsOneStepThatReachesTheSameVariance() =>
        Assert.AreEqual("time,value\n0,0\n# ok skip\n999998,999999\n", new FakeDevice(Walk).Send("0\nskip 999997\n1e6\n"));

    [TestMethod]
    public void AnInputActsOverTheIntervalBeforeItAndHoldsWhileMissing()
    {
        var device = new FakeDevice("F = 1\nB = 2 100\nH = 1\nQ = 0\nR = 1\nfilter = kalman\nfields = x1");
        Assert.AreEqual("x1\n5\n7\n9\n111\n", device.Send("5,3,0\n,1,0\n,,\nnan inf 1\n"));
    }

    [TestMethod]
    public void ACustomSensorsInputsReachTheModel()
    {
        int calls = 0;
        var sensor = new CustomSensor(channels: 1, inputs: 1, (readings, inputs) =>
        {
            readings[0] = calls == 0 ? 5 : double.NaN;
            inputs[0] = calls++;
        });
        var board = new FaultyBoard("source = custom\ndt = 0.01\nF = 1\nB = 2\nH = 1\nQ = 0\nR = 1\nfilter = kalman\nfields = x1", sensor);
        Assert.AreEqual("x1\n5\n7\n11\n", board.Send("") + board.Send("") + board.Send(""));
        Assert.Contains("source = adc gives 0 inputs, but the model has 1", board.Send("source = adc\napply\n"));
    }

    // The mean of 0 and 5, weighed by 1/1² and 1/2².
    [TestMethod]
    public void SensorsShareOneEstimate() => Assert.AreEqual("step,y1,y2,value,sd_value,weight1,weight2\n0,0,5,1,0.8944272,1,1\n",
        new FakeDevice("model = level\nsensors = 2\nnoise = 1 2\nfilter = kalman").Send("0 5\n"));

    [TestMethod]
    public void RangesGiveAPosition()
    {
        var device = new FakeDevice("model = ranges\nanchors = 0 0;\n6 0;\n0 8\nnoise = 0.01\nfields = value1 value2\ndigits = 3");
        Assert.EndsWith("\n3,4\n", device.Send("5 5 5\n5 5 5\n"));
        device.Tick = 100000;
        Assert.StartsWith("# ok bench filter=", device.Send("bench\n"));
    }

    [TestMethod]
    public void TheNoisesOwnStateStaysOutOfTheRow() =>
        Assert.StartsWith("step,y,value,sd_value,weight\n", new FakeDevice("model = level\nmemory = 3").Send("1\n"));

    [TestMethod]
    public void ClearResetsEveryKeyOfTheModel()
    {
        var device = new FakeDevice("timing = stamped\nagility = 2\nmemory = 3\nsensors = 2\nanchors = 0 0; 1 1\nheight = 1");
        Assert.AreEqual("stamped", device.Firmware.Configuration.Settings.Get("timing"));
        device.Send("B = 1\nclear\napply\n");
        Assert.IsTrue(device.Firmware.Configuration.Settings.IsEmpty);
    }
}
