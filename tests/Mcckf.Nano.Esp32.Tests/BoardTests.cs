using Mcckf.Nano.Tests;
using nanoFramework.Hardware.Esp32.Rmt;

namespace Mcckf.Nano.Esp32;

[TestClass]
public class BoardTests
{
    private const string Echo = "source = echo\npin = 34\ntrigger = 25\ndt = 0.1\n";

    // The pins that Espressif's GPIO tables leave free, less the serial line's and the LED's.
    [TestMethod]
    public void EachChipOffersOnlyItsFreePins()
    {
        Assert.AreEqual("4 13 14 21 22 25 26 27 32 33 34 35 36 37 38 39 ", FreePins(new Esp32Original(), adc: false));
        Assert.AreEqual("1 2 4 5 6 7 8 9 10 11 12 13 14 15 16 38 39 40 41 42 47 48 ", FreePins(new Esp32S3(), adc: false));
        Assert.AreEqual("0 1 3 4 5 ", FreePins(new Esp32C3(), adc: false));
    }

    [TestMethod]
    public void EachAdcPinHasItsChannel()
    {
        Assert.AreEqual("32:4 33:5 34:6 35:7 36:0 37:1 38:2 39:3 ", FreePins(new Esp32Original(), adc: true));
        Assert.AreEqual("1:0 2:1 4:3 5:4 6:5 7:6 8:7 9:8 10:9 ", FreePins(new Esp32S3(), adc: true));
        Assert.AreEqual("0:0 1:1 3:3 4:4 ", FreePins(new Esp32C3(), adc: true));
    }

    [TestMethod]
    public void TheVirtualDeviceRefusesTheSamePinsAsAnEsp32()
    {
        var device = new FakeDevice("source = pulse\npin = 4\ndt = 100");
        Rig rig = new Rig().Start("source = pulse\npin = 4\ndt = 100");
        for (int pin = 0; pin <= 40; pin++)
        {
            string lines = "pin = " + pin + "\napply\n";
            Assert.AreEqual(Refusal(device.Send(lines)), Refusal(rig.Run(lines)));
        }
    }

    [TestMethod]
    public void ARefusedSourceTouchesNoPin()
    {
        Rig rig = new Rig("S3").Start("");
        string before = rig.PinLog;
        Assert.Contains("pin 19 is the USB port's", rig.Run("source = pulse\npin = 19\napply\n"));
        Assert.Contains("pin 22 does not exist on an ESP32-S3", rig.Run("source = pulse\npin = 22\napply\n"));
        Assert.Contains("pin is missing: source = pulse needs it", rig.Run("source = pulse\napply\n"));
        Assert.AreEqual(before, rig.PinLog);
        Assert.Contains("source = pulse needs a pulse counter, and the ESP32-C3 has none",
            new Rig("C3").Start("").Run("source = pulse\npin = 3\napply\n"));
    }

    [TestMethod]
    public void TheAdcIsReadOrRefusedByName()
    {
        string sent = new Rig("S3").Start("").Run("source = adc\npin = 7\ndt = 0.1\napply\n");
#if WITHOUT_ADC
        Assert.Contains("source = adc is not in this image, which was built without Adc", sent);
#else
        Assert.Contains("\n1006\n", sent);
        Assert.Contains("pin 11 has no ADC that can be used: take 1, 2 or 4 to 10", Rig.Current.Run("pin = 11\napply\n"));
#endif
    }

    [TestMethod]
    public void ALevelIsReadOrRefusedByName()
    {
        Rig rig = new Rig().Start("");
        rig.High[4] = true;
        string sent = rig.Run("source = digital\npin = 4\ndt = 0.1\napply\n");
#if WITHOUT_GPIO
        Assert.Contains("source = digital is not in this image, which was built without Gpio", sent);
        Assert.AreEqual("y\n5\n", rig.Run("5\n"));
#else
        Assert.Contains("\n1\n", sent);
        Assert.Contains("\n0\n", rig.Run("pin = 13\napply\n"));
        Assert.IsFalse(rig.Busy[4]);
#endif
    }

    [TestMethod]
    public void AnEchoIsMeasuredOrRefusedByName()
    {
        // Four metres and back take 23,310 µs, which needs nearly all of the idle threshold.
        Rig rig = new Rig { Echo = new RmtSymbol { Level0 = true, Duration0 = 23310 } }.Start("digits = 4");
        string sent = rig.Run(Echo + "apply\n", 0.25);
#if WITHOUT_RMT
        Assert.Contains("source = echo is not in this image, which was built without Rmt", sent);
#else
        Assert.Contains("y\n4\n4\n", sent);

        // Silence, a sensor that heard nothing, a pulse that was joined half way, and a failing driver give no distance.
        RmtSymbol good = rig.Echo;
        RmtSymbol[] faults = { null, new() { Level0 = true, Duration0 = 38000 }, new() { Duration0 = 900 }, good };
        foreach (RmtSymbol fault in faults)
        {
            rig.Echo = fault;
            rig.Broken = fault == good ? "Receive" : "";
            long samples = rig.Firmware.Statistics.Samples, missing = rig.Firmware.Statistics.Missing;
            rig.Run("", 0.3);
            Assert.IsTrue(rig.Firmware.Statistics.Samples >= samples + 2);
            Assert.AreEqual(rig.Firmware.Statistics.Samples - samples, rig.Firmware.Statistics.Missing - missing);
        }

        rig.Broken = "";
        Assert.Contains("4\n4\n", rig.Run("", 0.3));
        Assert.Contains("trigger 35 is input only", rig.Run("trigger = 35\napply\n", 0.2));
        Assert.Contains("trigger 25 is the echo's pin too", rig.Run("pin = 25\napply\n", 0.2));
#endif
    }

    [TestMethod]
    public void ASensorThatFailsToOpenLeavesNoPinTaken()
    {
        Rig rig = new Rig { Broken = "Rmt" }.Start("");
        Assert.Contains("# error", rig.Run(Echo + "apply\n"));
        rig.Broken = "Count";
        Assert.Contains("Count failed", rig.Run("source = pulse\npin = 4\napply\n"));
        Assert.IsFalse(rig.Busy[25] || rig.Busy[34] || rig.Busy[4]);
    }

    [TestMethod]
    public void OnePulseCounterServesForAsLongAsItsPinStays()
    {
        Rig rig = new Rig().Start("source = pulse\npin = 4\ndt = 0.1\ndigits = 3");
        Assert.Contains("\n100000\n", rig.Run("reset\nnoise = 2\napply\nreset\n", 0.25));
        Assert.AreEqual(1, rig.Counters);
        rig.Run("pin = 13\napply\n");
        Assert.IsTrue(rig.Counters == 2 && !rig.Busy[4]);
    }

    [TestMethod]
    public void TheI2cSampleReadsItsThermometerOffTheSerialPins()
    {
        // The TMP102's data sheet gives 0x190 for 25 °C, 0xFFC for −0.25 °C and 0xE70 for −25 °C, in the upper twelve bits.
        Rig rig = new Rig { I2cReply = new byte[] { 0x19, 0x00 } }.Start(I2cSample.Defaults, I2cSample.OpenThermometer);
        Assert.Contains("I2C1_DATA 21,I2C1_CLOCK 22,I2C1 at 72,", rig.PinLog);
        Assert.AreEqual("y\n25\n", rig.Run("", 0.25));
        rig.I2cReply = new byte[] { 0xFF, 0xC0 };
        Assert.AreEqual("-0.25\n", rig.Run("", 0.5));
        rig.I2cReply = null;
        Assert.Contains("no answer from I2C address 0x48", rig.Run("", 0.5));
        Assert.AreEqual(1L, rig.Firmware.Statistics.Missing);
        rig.I2cReply = new byte[] { 0xE7, 0x00 };
        Assert.AreEqual("-25\n", rig.Run("", 0.5));
        Assert.Contains("pin 21 carries the I2C bus", rig.Run("source = pulse\npin = 21\napply\n"));
    }

    [TestMethod]
    public void I2cIsKeptOffPinsThatAreTakenOrUnfit()
    {
        var board = new Board(new Rig().Host.Chip);
        Check.Refuses("the I2C data pin 18 carries the serial line", () => board.MapI2c(18, 19));
        Check.Refuses("the I2C clock pin 34 is input only", () => board.MapI2c(21, 34));
        Check.Refuses("the I2C clock pin 21 is the data pin too", () => board.MapI2c(21, 21));
        Assert.AreEqual(0, Check.Count(Rig.Current.PinLog, "I2C"));

        new Board(new Rig("S3").Host.Chip).MapI2c();
        Assert.Contains("I2C1_DATA 8,I2C1_CLOCK 9,", Rig.Current.PinLog);
        new Board(new Rig("C3").Host.Chip).MapI2c();
        Assert.Contains("I2C1_DATA 4,I2C1_CLOCK 5,", Rig.Current.PinLog);
    }

    private static string FreePins(Chip chip, bool adc)
    {
        string pins = "";
        for (int pin = -1; pin < 64; pin++)
        {
            pins += chip.Refusal(pin) != null ? ""
                : !adc ? pin + " "
                : chip.AdcChannel(pin) < 0 ? "" : pin + ":" + chip.AdcChannel(pin) + " ";
        }

        return pins;
    }

    private static string Refusal(string reply)
    {
        int error = reply.IndexOf("# error");
        return error < 0 ? "" : reply.Substring(reply.IndexOf("pin ", error)).Split('\n')[0];
    }
}
