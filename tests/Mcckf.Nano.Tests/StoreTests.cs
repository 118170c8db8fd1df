namespace Mcckf.Nano.Tests;

[TestClass]
public class StoreTests
{
    // Format 1, with a CRC from zlib. Every later release must load this.
    private const string Version1 = "# mcckf store 1 crc 0D08A070\nmodel = level\nnoise = 0.25\n";

    [TestMethod]
    public void FormatOneIsWrittenAndLoaded()
    {
        var device = new FakeDevice();
        Assert.Contains("# ok save\n", device.Send("model = level\nnoise = 0.25\nsave\n"));
        Assert.AreEqual(Version1, TextBuffer.Decode(device.Slots[0], 0, device.Slots[0].Length));
        Assert.IsNull(device.Slots[1]);
        Assert.AreEqual("", device.Boot());
        Assert.AreEqual("0.25", Noise(device));
    }

    [TestMethod]
    public void APowerCutAtAnyByteLeavesTheOldSettingsOrTheNew()
    {
        for (int cut = 0; cut < 115; cut++)
        {
            var device = new FakeDevice();
            device.Slots[0] = FakeDevice.Encode(Version1);
            device.Boot();
            string before = "0.25";

            // Twice, since the second save starts from whatever the first left.
            foreach (string next in new[] { "7", "8" })
            {
                device.BytesUntilCut = cut;
                bool saved = device.Send("noise = " + next + "\nsave\n").IndexOf("# ok save") >= 0;
                Assert.AreEqual("", device.Boot());
                Assert.IsTrue(Noise(device) == next || (!saved && Noise(device) == before), "cut at " + cut);
                before = Noise(device);
            }
        }
    }

    [TestMethod]
    public void DamageAtAnyByteIsReportedAndTheDefaultsRun()
    {
        var device = new FakeDevice();
        for (int at = 0; at < Version1.Length; at++)
        {
            device.Slots[0] = FakeDevice.Encode(Version1);
            device.Slots[0][at] ^= 1;
            Assert.AreEqual("# error: the store is damaged; starting on the defaults\n", device.Boot());
        }

        Assert.Contains("\n0,5,5,", device.Send("5\n"));
        device.Slots[0] = FakeDevice.Encode("# mcckf store 2 crc EED539D6\n");
        Assert.Contains("later format version", device.Boot());
    }

    private static string Noise(FakeDevice device) => device.Firmware.Configuration.Settings.Get("noise");
}
