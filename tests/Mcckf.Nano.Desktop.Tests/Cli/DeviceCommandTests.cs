using System.Diagnostics;

namespace Mcckf.Nano.Desktop.Tests;

[TestClass]
public class DeviceCommandTests
{
    [TestMethod]
    [DataRow("flash", "model = level\n")]
    [DataRow("flash", "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0data")]
    [DataRow("flash.new", "my notes")]
    public void AFileThatIsNoStoreIsLeftAlone(string name, string text)
    {
        using var scratch = new Scratch();
        scratch.Write(name, text);
        Tool.Run(["device", "--store", scratch["flash"]], "save\n"u8.ToArray()).Fails(name + " is not a store");
        Assert.AreEqual(text, File.ReadAllText(scratch[name]));
    }

    [TestMethod]
    [DataRow("")]
    [DataRow("# mcc\0\0\0")]
    [DataRow("# mcckf store 1 crc 00000000\nnoise = 7")]
    public void AnEmptyOrDamagedStoreIsReplaced(string text)
    {
        using var scratch = new Scratch();
        string[] arguments = ["device", "--store", scratch.Write("flash", text)];
        Assert.Contains("# ok save", Tool.Run(arguments, "noise = 3\nsave\n"u8.ToArray()).Succeeds().Output);
        Assert.Contains("noise = 3\n", Tool.Run(arguments, "show\n"u8.ToArray()).Output);
    }

    [TestMethod]
    public void TheDeviceSaysWhenAStoreOverrulesItsOptions()
    {
        using var scratch = new Scratch();
        string[] arguments = ["device", "--store", scratch.Write("flash", "# mcckf store 1 crc 00000000\n"), "--set", "source=demo"];
        Assert.Contains("the store is damaged", Tool.Run(arguments, "save\n"u8.ToArray()).Says("comes before --model").Lines[0]);
        Assert.Contains("source = serial\n", Tool.Run(arguments, "show\n"u8.ToArray()).Says("comes before --model").Output);
    }

    [TestMethod]
    public void AStoreNeedsAFolder()
    {
        using var scratch = new Scratch();
        Tool.Run(["device", "--store", scratch["missing/flash"]]).Fails("its folder does not exist");
        Tool.Run(["device", "--store", scratch.Folder]).Fails("it is a folder");
    }

    [TestMethod]
    public void TheDeviceStopsWhenItsReaderHasGone()
    {
        if (OperatingSystem.IsWindows())
        {
            Assert.Inconclusive("a closed pipe is only noticed on Linux and macOS");
        }

        using Process device = Tool.Start("device", ".");
        device.StandardOutput.Close();
        byte[] samples = FakeDevice.Encode(Tool.Lines(Enumerable.Repeat(1.0, 30000)));
        Task feed = Task.Run(() =>
        {
            while (true)
            {
                device.StandardInput.BaseStream.Write(samples);
            }
        });
        bool stopped = device.WaitForExit(TimeSpan.FromMinutes(1));
        device.Kill();
        Assert.Throws<AggregateException>(feed.Wait);
        Assert.IsTrue(stopped);
        Assert.AreEqual(0, device.ExitCode);
    }

    [TestMethod]
    [DataRow("device")]
    [DataRow("filter -")]
    public void ACommaThatMayBeADecimalMarkGetsAWarning(string command) =>
        Tool.Run($"{command} {Tool.Level} --set ignore=-99,9", "1\n").Succeeds().Says("warning: the comma in ignore's '-99,9'");
}
