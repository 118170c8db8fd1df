using Mcckf.Nano.Tests;

namespace Mcckf.Nano.Esp32;

[TestClass]
public class HostTests
{
    [TestMethod]
    public void TheBuildsOptionsChooseTheChipAndTheLine()
    {
        var host = new Host();
#if ESP32S3
        Assert.AreEqual("ESP32-S3", host.Chip.Name);
#elif ESP32C3
        Assert.AreEqual("ESP32-C3", host.Chip.Name);
#else
        Assert.AreEqual("ESP32", host.Chip.Name);
#endif
#if USB
        Assert.IsTrue(host.Usb);
#else
        Assert.IsFalse(host.Usb);
#endif
    }

    [TestMethod]
    public void AnImageOnAnotherChipKeepsSayingSoAndTouchesNoPin()
    {
        foreach (string image in "ESP32 S3 C3".Split(' '))
        {
            foreach (string present in "ESP32 S2 S3 C3 C6".Split(' '))
            {
                Chip chip = new Rig(image).Host.Chip;
                var rig = new Rig(present) { Deadline = 12000000 };
                rig.Host.Chip = chip;
                Assert.AreEqual(image == present, chip.IsPresent, image + " on " + present);
                if (image != present)
                {
                    rig.Host.Run(I2cSample.Defaults, I2cSample.OpenThermometer);
                    Assert.AreEqual(3, Check.Count(rig.Console, "# error: this image is for the " + chip.Name + ","));
                    Assert.AreEqual("", rig.PinLog);
                }
            }
        }
    }

    [TestMethod]
    public void AFailedStartIsReportedAndRebootsAfterAPause()
    {
        var rig = new Rig { Broken = "Open" };
        rig.Host.Run(Firmware.DemoSettings);
        Assert.AreEqual("# error: Open failed; rebooting\n", rig.Console);
        Assert.IsTrue(rig.Reboots == 1 && rig.Now >= 5000000);

        rig = new Rig { Broken = "I2c" };
        rig.Host.Run(I2cSample.Defaults, I2cSample.OpenThermometer);
        Assert.AreEqual("# error: I2c failed; rebooting\n", rig.Sent);
        Assert.AreEqual(1, rig.Reboots);
    }

    [TestMethod]
    public void ItRebootsEvenIfTheReportFails()
    {
        var rig = new Rig { Broken = "Console" };
        rig.Host.Run("model = unknown");
        Assert.AreEqual(1, rig.Reboots);
    }

    [TestMethod]
    public void ASerialPortThatKeepsFailingRebootsTheBoard()
    {
        Rig rig = new Rig().Start("");
        rig.Broken = "BytesToRead";
        for (int i = 0; i < 100; i++)
        {
            Assert.AreEqual(0, rig.Reboots);
            rig.Firmware.Poll();
        }

        Assert.AreEqual(1, rig.Reboots);
    }

    [TestMethod]
    public void SavedSettingsOutliveARestart()
    {
        Rig rig = new Rig().Start("");
        string reply = rig.Run("noise = 7\nsave\n");
#if WITHOUT_FILESYSTEM
        Assert.Contains("# error", reply);
#else
        Assert.Contains("# ok", reply);
        Assert.AreEqual("7", new Rig { Files = rig.Files }.Start("").Firmware.Configuration.Settings.Get("noise"));
#endif
    }
}
