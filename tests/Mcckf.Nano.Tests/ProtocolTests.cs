namespace Mcckf.Nano.Tests;

[TestClass]
public class ProtocolTests
{
    // With drift 0 the estimate is the running mean, and its deviation is noise / √count.
    private const string Mean = "model = level\nnoise = 2\ndrift = 0\n", Brief = Mean + "fields = step value\n";

    [TestMethod]
    public void LinesMayArriveInAnyPieces()
    {
        for (int piece = 1; piece < 20; piece += 3)
        {
            var device = new FakeDevice { Piece = piece };
            Assert.AreEqual(
                "# ok model\n# ok noise\n# ok drift\nstep,y,value,sd_value,weight\n"
                    + "0,1,1,2,1\n1,3,2,1.414214,1\n2,,2,1.414214,0\n3,900,2,1.414214,0\n",
                device.Send("\u00EF\u00BB\u00BFMODEL=Level\r\nnoise = 2 # m/s\u00C2\u00B2\rdrift = 0\n\n# a comment\n"
                    + "1\r\n 3 \rNaN\n9e2\n"));
            Assert.IsTrue(device.Lit);
            Assert.Contains("samples=4 missing=1 rejected=1 ", device.Send("stats\n"));
        }
    }

    [TestMethod]
    public void FieldsSplitOnCommasSpacesAndTabs()
    {
        var device = new FakeDevice("model = level\nchannels = 3\nfields = y1,y2,y3");
        Assert.AreEqual("y1,y2,y3\n1,2,3\n1,,3\n,2,\n1,,3\n1,2,3\n,,\n",
            device.Send("1 2, 3\n1,,3\n,2,\n1\t\t3\n1\t\t2\t3\nnan -inf ovf\n"));
        Assert.AreEqual("# error: the line has 2 readings, but the model has channels = 3\n", device.Send("1,2\n"));
    }

    [TestMethod]
    public void EachFormatIsWhatItsPlotterReads()
    {
        Assert.AreEqual("y:1.5,value:1.5,weight:1\nvalue:1.5,weight:0\n", new FakeDevice(Mean + "output = plotter").Send("1.5\nnan\n"));
        Assert.AreEqual(">y:1.5\n>value:1.5\n>value:1.5\n",
            new FakeDevice(Mean + "output = teleplot\nfields = y value").Send("1.5\nnan\n"));
        Assert.AreEqual(
            "{\"time\":0,\"y\":1.5}\n{\"time\":0.1,\"y\":null}\n",
                new FakeDevice(Mean + "output = json\ndt = 0.1\nfields = y").Send("1.5\nnan\n"));
        Assert.AreEqual("step,value\n0,1.2\n2,1.7\n", new FakeDevice(Brief + "digits = 2\nevery = 2").Send("1.23\n2\n2\n2\n"));
    }

    [TestMethod]
    public void EachBadLineGetsOneErrorAndLeavesTheFilterAlone()
    {
        var device = new FakeDevice(Brief);
        device.Send("1\n");
        string[] lines =
        {
            "rst:0x1 (POWERON_RESET),boot:0x13", "\u00FF\u0000\u0007", new('7', 2049), new('7', 9000), "nosie = 1", "noise = x", "0x10",
                "1e", "1.2.3", "-",
            "1 2", "noise = -1\ndigits = 1\napply", "fields = rate\napply", "source = adc\npin = 6\napply",
        };
        foreach (string line in lines)
        {
            Assert.AreEqual(1, Check.Count(device.Send(line + "\n"), "# error: "), line);
        }

        Assert.AreEqual("1,1.5\n", device.Send("2" + new string(' ', 2047) + "\n"));
        Assert.Contains(" errors=14 ", device.Send("stats\n"));
    }

    [TestMethod]
    public void SettingsWaitForApplyOrASample()
    {
        var device = new FakeDevice(Brief);
        device.Send("1\n");
        Assert.AreEqual("# ok digits\n1,1.1\n", device.Send("digits = 2\n1.222\n"));
        Assert.Contains("; the staged settings were dropped\n2,1.1\n", device.Send("channels = 99\n1\n"));
        Assert.AreEqual("# ok noise\nstep,value\n0,8\n", device.Send("noise = 3\n8\n"));
        Assert.AreEqual("# ok reset\nstep,value\n0,5\n", device.Send("reset\n5\n"));
        Assert.Contains("step,y,value,rate,", device.Send("clear\n5\n"));
    }

    [TestMethod]
    public void TheRowsOfAMatrixAreNeverTakenForSamples()
    {
        var device = new FakeDevice("channels = 2");
        Assert.AreEqual(0, Check.Count(device.Send("F = 1 x;\n0 1\nF = 1 1;\n\u00FF\n0 1\n"), "step"));
        Assert.Contains("# ok R\nstep,y,x1,x2,", device.Send("F = 1 1;\n0 1\nH = 1 0\nQ = 1\nR = 1;\n4\n"));
    }

    [TestMethod]
    public void ShowPrintsWhatWasTypedAndCanBePastedBack()
    {
        const string Row = "0.12345678901234567890 1e-300 0.33333333333333333333";
        string shown = new FakeDevice("F = [" + Row + "; " + Row + "; " + Row + "]\nH = 1 0 0\nQ = 9.9999999999e-6\nR = 1").Send("show\n");
        Assert.Contains("F = " + Row + ";\n  " + Row + ";\n", shown);
        Assert.Contains("Q = 9.9999999999e-6\n", shown);
        Assert.AreEqual(shown, new FakeDevice(shown).Send("show\n"));
    }

    [TestMethod]
    public void ChecksumsGuardBothDirections()
    {
        var device = new FakeDevice(Mean + "fields = y\nchecksum = on");
        Assert.AreEqual("y*79\n1.5*2A\n", device.Send("1.5*2a\n"));
        Assert.AreEqual(2, Check.Count(device.Send("1.7*2A\n1.5\n"), "# error: the line's checksum"));
        Assert.Contains("samples=1 missing=0 rejected=0 late=0 dropped=0 errors=2 checksums=2", device.Send("stats*61\n"));
    }

    [TestMethod]
    public void SyncDropsWhateverWasStagedOrHalfTyped()
    {
        var device = new FakeDevice(Brief);
        device.Send("1\nnoise = 9\nF = [1 1;\n");
        Assert.AreEqual("# ok sync a1\n1,2\n", device.Send("sync a1\n3\n"));
    }

    [TestMethod]
    public void SkipIsMissingSamplesWithoutRows()
    {
        // In 25 periods the variance grows from 1 to 26, so the next sample's gain is 26/27.
        var device = new FakeDevice("model = level\nfilter = kalman\nnoise = 1\ndrift = 1\nfields = step time value");
        Assert.AreEqual("step,time,value\n0,0,0\n# ok skip\n1,25,26\n", device.Send("0\nskip 24\n27\n"));
        Assert.AreEqual(4, Check.Count(device.Send("skip\nskip -1\nskip 1.5\nskip 2 s\n"), "# error: skip takes a whole number"));
        Assert.Contains("skip needs source = serial and timing = periodic", device.Send("timing = arrival\nskip 1\n"));
    }

    [TestMethod]
    public void ABoardRefusesToSmoothAndSaysWhy() =>
        Assert.Contains("# error: estimate = smoothed needs the whole log", new FakeDevice().Send("estimate = smoothed\napply\n"));

    [TestMethod]
    public void BenchLeavesTheRunningFilterAlone()
    {
        var device = new FakeDevice(Brief) { Tick = 100000 };
        device.Send("1\n");
        Assert.StartsWith("# ok bench filter=199 rows=199 link=", device.Send("bench\n"));
        Assert.AreEqual("1,2\n", device.Send("3\n"));
    }
}
