using System.Diagnostics;

namespace Mcckf.Nano.Desktop.Tests;

[TestClass]
public class FilterCommandTests
{
    public static IEnumerable<string> Vectors => Directory.GetFiles(Vector(""), "*.model").Select(Path.GetFileNameWithoutExtension);

    [TestMethod]
    [DynamicData(nameof(Vectors))]
    public void TheAuthorsOwnProgramsGiveTheSameEstimates(string name)
    {
        Result actual = Tool.Run(["filter", Vector(name + ".csv"), "--model", Vector(name + ".model")]);
        var expected = new Result(0, File.ReadAllText(Vector(name + ".expected.csv")), "");
        foreach (string column in expected.Lines[0].Split(','))
        {
            Assert.HasCount(60, actual.Column(column));
            Assert.IsLessThan(1e-9, expected.Column(column).Zip(actual.Column(column), (a, b) => double.Abs(a - b)).Max(), column);
        }
    }

    [TestMethod]
    [DataRow("csv")]
    [DataRow("json")]
    [DataRow("plotter")]
    public void TheDeviceGivesTheSameRows(string output)
    {
        var noise = new Noise(3);
        string log = Tool.Lines(Enumerable.Range(0, 5000)
            .Select(k => k % 97 == 5 ? double.NaN : k / 50.0 + noise.Normal() + noise.Spike(0.1)));
        string settings = $"--set dt=0.1 --set noise=1 --set drift=0.5 --set digits=7 --set every=3 --set output={output}";
        Assert.AreEqual(Tool.Run($"filter - {settings}", log).Succeeds().Output, Tool.Run($"device {settings}", log).Succeeds().Output);
    }

    [TestMethod]
    public void TheDeviceKeepsWhatItSaved()
    {
        using var scratch = new Scratch();
        Tool.Run(["device", "--store", scratch["flash"]], "model = level\nnoise = 0.250\nsave\n"u8.ToArray()).Succeeds();
        Assert.Contains("noise = 0.250\n", Tool.Run(["device", "--store", scratch["flash"]], "show\n"u8.ToArray()).Output);
    }

    [TestMethod]
    public void ABadSettingIsRefusedByKeyAndLine()
    {
        using var scratch = new Scratch();
        Tool.Run(["filter", "-", "--model", scratch.Write("m", "model = level\n\nnoize = 1\n")]).Fails("m line 3", "did you mean noise?");
        Tool.Run(["filter", "-", "--model", scratch.Write("m", "model = level\ndt = -1\n")]).Fails("m line 2: dt");
        Tool.Run("filter - --set noise=-1 --set drift=1", "1\n").Fails("--set: noise");
        Tool.Run("filter - --set noise", "1\n").Fails("KEY=VALUE");
        Tool.Run("filter - --colunm 1").Fails("--colunm");
    }

    [TestMethod]
    public void AFailedRunLeavesItsFilesAsTheyWere()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("out.csv", "precious");
        byte[] log = FakeDevice.Encode("a\tb\n" + Tool.Lines(Enumerable.Range(0, 5000).Select(k => $"{k}\t7")) + "1\t1,234\n");
        Tool.Run(["filter", "-", .. Tool.Level.Split(' '), "--column", "b", "--out", path, "--plot", scratch["plot.png"]], log)
            .Fails("line 5002", "plot.png was not written");
        Tool.Run(["filter", path, "--out", path]).Fails("overwritten");
        Tool.Run(["filter", "-", "--out", path, "--plot", scratch["plot.jpg"]], log).Fails(".png or .svg");
        Assert.AreEqual("precious", File.ReadAllText(Directory.GetFiles(scratch.Folder).Single()));
    }

    [TestMethod]
    public async Task APipeIsFilteredAsItFlows()
    {
        using Process filter = Tool.Start($"filter - {Tool.Level} --set fields=y", ".");
        await filter.StandardInput.WriteAsync("1\n2\n3\n");
        foreach (string expected in (string[])["y", "1", "2", "3"])
        {
            Assert.AreEqual(expected,
                await filter.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(1), CancellationToken.None));
        }

        filter.StandardInput.Close();
        filter.Finish().Succeeds().Says("3 rows");
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    [DataRow(Tool.Level)]
    [DataRow("")]
    public async Task CtrlCOnALivePipeKeepsItsWholeRows(string model)
    {
        using var scratch = new Scratch();
        using Process filter = Tool.Start($"filter - {model} --set fields=y --out out.csv --plot plot.svg", scratch.Folder);
        await filter.StandardInput.WriteAsync("1.5\n2.5\n1.25\n2.25\n1.");
        Assert.IsTrue(SpinWait.SpinUntil(() => File.Exists(scratch["out.csv"]), TimeSpan.FromMinutes(1)));
        Tool.Start("sh", $"-c \"kill -TERM {filter.Id}\"", ".").Finish().Succeeds();
        Assert.AreEqual(130, filter.Finish().Says("4 rows").Code);
        Assert.AreEqual("y\n1.5\n2.5\n1.25\n2.25\n", File.ReadAllText(scratch["out.csv"]));
        Assert.IsTrue(File.Exists(scratch["plot.svg"]));
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void AnInputIsNeverTheOutput()
    {
        using var scratch = new Scratch();
        string model = scratch.Write("my.model", "model = level # mine\n"), log = scratch.Write("log.csv", "1\n2\n3\n");
        Tool.Run(["tune", log, "--model", model, "--out", model]).Fails("overwritten");
        Tool.Shell("mcckf filter - --out log.csv < log.csv", scratch.Folder).Fails("overwritten");
        Assert.AreEqual("model = level # mine\n1\n2\n3\n", File.ReadAllText(model) + File.ReadAllText(log));
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void ALinkToAPipeIsWrittenThrough()
    {
        using var scratch = new Scratch();
        scratch.Write("log.csv", "1\n2\n");
        Assert.AreEqual("y\n1\n2\n", Tool.Shell("mkfifo pipe && ln -s pipe link && { cat pipe & "
            + $"mcckf filter log.csv {Tool.Level} --set fields=y --out link && wait && test -p pipe && test -L link; }}", scratch.Folder)
            .Succeeds().Output);
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void AClosedStreamCostsNeitherTheRowsNorThePlot()
    {
        using var scratch = new Scratch();
        scratch.Write("log.csv", "time,y\n" + Tool.Lines(Enumerable.Range(0, 20000).Select(k => $"{k},{k % 3}")));
        Assert.HasCount(20001, Tool.Shell($"mcckf filter log.csv {Tool.Level} 2>&-", scratch.Folder).Succeeds().Lines);
        Tool.Shell($"mcckf filter log.csv {Tool.Level} --plot plot.svg | head -n 1", scratch.Folder).Says("20000 rows");
        Assert.IsTrue(File.Exists(scratch["plot.svg"]));
    }

    [TestMethod]
    public void MessagesThatCannotBeWrittenDoNotStopARun()
    {
        using var output = new MemoryStream();
        using var full = new FullWriter();
        Assert.AreEqual(0, Cli.Program.Run(["filter", "-", .. Tool.Level.Split(' '), "--set", "fields=y"],
            new Cli.Terminal(new MemoryStream("time,y\n0,5\n1,6\n"u8.ToArray()), output, full, interactive: false,
                CancellationToken.None)));
        CollectionAssert.AreEqual("y\n5\n6\n"u8.ToArray(), output.ToArray());
    }

    private static string Vector(string name) => Repository.File("tests/Mcckf.Nano.Desktop.Tests/Vectors/" + name);

    private sealed class FullWriter : StringWriter
    {
        public override void Write(string value) => throw new IOException("No space left on device");
    }
}
