namespace Mcckf.Nano.Desktop.Tests;

/// <summary>The firmware on nanoCLR against <c>mcckf filter</c>. These run only where MCCKF_EMULATOR is set.</summary>
[TestClass]
[DoNotParallelize]
public class EmulatorTests
{
    [TestInitialize]
    public void RequireEmulator()
    {
        if (string.IsNullOrEmpty(Environment.GetEnvironmentVariable("MCCKF_EMULATOR")))
        {
            Assert.Inconclusive("MCCKF_EMULATOR is not set");
        }
    }

    // Seventeen digits tell any two doubles apart.
    [TestMethod]
    public void EveryFilterGivesTheDesktopsEstimatesToTheLastBit()
    {
        using var scratch = new Scratch();
        var noise = new Noise(1);
        string input = "digits = 17\napply\n", expected = "";
        foreach (string settings in FootprintTests.Cases.Append("model = oscillator\nfrequency = 0.1").Append("filter = imcc\nkernel = 3"))
        {
            int channels = new Configuration(Settings.Parse(settings)).Model.Channels;
            string model = "noise = 1\ndrift = 0.1\n",
                log = Tool.Lines(Enumerable.Range(0, 60).Select(k => string.Join(',', Enumerable.Range(0, channels)
                .Select(c => k % 23 == 9 + c ? "nan" : (k / 40 * 30 + noise.Normal() + noise.Spike(0.1)).ToString("F2")))));
            model = (Settings.Parse(settings).IsCustom ? "" : model) + string.Join('\n', Settings.Parse(settings).ToLines());
            input += $"clear\n{model}\n{log}";
            expected += Tool.Run(["filter", "-", "--model", scratch.Write("model", model), "--set", "digits=17"], FakeDevice.Encode(log))
                .Succeeds().Output;
        }

        Assert.AreEqual(expected,
            Tool.Lines(Emulate($"\"-p:Input={scratch.Write("input", input)}\"").Lines.Where(line => line.Contains(',') && line[0] != '#')));
    }

    [TestMethod]
    public void TheDemoGivesTheRowsThatItsReadingsGiveOnTheDesktop()
    {
        var demo = new Result(0, Tool.Lines(Emulate("").Lines.Where(line => line.Contains(','))), "");
        Result desktop = Tool.Run("filter - --set dt=0.1 --set noise=0.5 --set drift=3 --set digits=7", Tool.Lines(demo.Column("y")));
        Assert.IsGreaterThan(25, demo.Column("value").Length);
        CollectionAssert.AreEqual(desktop.Column("value"), demo.Column("value"));
    }

    private static Result Emulate(string options)
    {
        Result result = Tool.Start("dotnet", "run --disable-build-servers --project tests/Emulator/Firmware " + options, Repository.Root)
            .Finish().Succeeds();
        return result with { Output = result.Output.Replace("\r", "") };
    }
}
