namespace Mcckf.Nano.Desktop.Tests;

/// <summary>Seeded random input for the firmware's parsers and its number writer.</summary>
[TestClass]
public class FuzzTests
{
    private static readonly string[] Keys =
        ("model dt timing noise drift memory frequency channels sensors anchors height F G H Q R B x0 P0 filter lambda kernel patience "
        + "agility estimate range ignore wrap output fields digits every source pin trigger scale offset").Split(' ');

    private static readonly string[] Values =
        ("0|1|2|-1|0.5|17|1e300|1e-300|1e999|nan|1 2|1 0; 0 1|1 1;|[1|2]|;|,,||level|oscillator|custom|mcc|chandrasekhar3|json|demo|echo|"
        + "y value|é|#|*00|1 2 3|1e14 1|1766170000.5 2|0 0; 4 0; 0 3|1,5|2 s|smoothed").Split('|');

    // Lines that random pairs of a key and a value would seldom make.
    private static readonly string[] Lines =
        ("apply|apply|save|reset|clear|show|sync|skip 3|skip 1e15|timing = stamped|timing = arrival|model = altitude|sensors = 2|"
        + "model = ranges\nanchors = 0 0; 4 0; 0 3").Split('|');

    [TestMethod]
    [Timeout(120000, CooperativeCancellation = false)]
    public void NoLineCrashesHangsOrCorruptsTheFirmware()
    {
        var random = new Random(1);
        string Pick(string[] words) => words[random.Next(words.Length)];
        for (int trial = 0; trial < 400; trial++)
        {
            var device = new FakeDevice { Piece = 1 + random.Next(200) };
            for (int line = 0; line < 40; line++)
            {
                string text = random.Next(10) switch
                {
                    0 => string.Concat(Enumerable.Range(0, random.Next(2) == 0 ? 20 : 3000).Select(_ => (char)random.Next(14, 256))),
                    1 or 2 => Pick(Lines),
                    3 or 4 or 5 => Pick(Values),
                    _ => $"{Pick(Keys)} = {Pick(Values)}",
                };

                // The firmware names the type of an exception only if it did not expect it.
                Assert.DoesNotContain("Exception", device.Send(text + "\n"), text);
            }

            device.Send("apply\napply\n");
            Assert.DoesNotContain("# error", new FakeDevice().Send(device.Send("show\n") + "apply\n"));
            Assert.DoesNotContain("# error", device.Boot());
            string reset = "clear\nsource =\noutput =\nevery =\ndigits =\nscale =\noffset =\napply\n";
            Assert.AreEqual(new FakeDevice(reset).Send("1\n2\n3\n"), device.Send(reset + "1\n2\n3\n").Split("# ok apply\n")[1]);
        }
    }

    [TestMethod]
    public void NumbersAreReadAndWrittenAsDotNetDoes()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 50000; trial++)
        {
            double value = trial % 2 == 0
                ? BitConverter.Int64BitsToDouble(random.NextInt64(1L << 52, 0x7FE0L << 48))
                : double.Pow(10, 14 * random.NextDouble() - 6);
            int digits = 1 + random.Next(17);
            string expected = value.ToString("E" + (digits - 1));
            var text = new TextBuffer();
            text.Append(value, digits);
            Assert.AreEqual(double.Parse(expected), double.Parse(text.ToString()), expected);
            if (trial % 10 < 2)
            {
                Assert.AreEqual(double.Parse(expected), new Configuration(Settings.Parse("x0 = 0 " + expected)).Model.X0[1], expected);
            }
        }
    }

    [TestMethod]
    public void AStampComesBackWithEveryDigit()
    {
        var random = new Random(1);
        var device = new FakeDevice("model = level\ntiming = stamped\nfields = time");
        for (int trial = 0; trial < 20000; trial++)
        {
            long whole = random.NextInt64((long)double.Pow(10, random.Next(1, 15)));
            int decimals = random.Next(whole < 1e6 || whole >= 1e8 ? 10 : 8);
            decimal stamp = whole + decimal.Round(random.Next(1000000000) / 1e9m, decimals, MidpointRounding.ToZero);
            Assert.AreEqual(stamp, decimal.Parse(device.Send($"{stamp} 1\n").Split('\n')[^2], System.Globalization.NumberStyles.Float));
        }
    }

    // A row reuses a deviation's text while it is sure to be the same. These variances creep across powers of ten.
    [TestMethod]
    public void EveryDeviationInARowIsRoundedRight()
    {
        for (int trial = 0; trial < 180; trial++)
        {
            int digits = 1 + trial % 9;
            var configuration =
                new Configuration(Settings.Parse(
                $"model = level\nnoise = {1 + trial / 7.0}\ndrift = {trial % 5 * 0.02}\nfields = sd_value\ndigits = {digits}"));
            var pipeline = new Pipeline(configuration, new Statistics(), timed: false);
            for (int k = 0; k < 1000; k++)
            {
                var text = new TextBuffer();
                pipeline.Readings[0] = k < 600 ? 0 : double.NaN;
                pipeline.Take();
                pipeline.WriteRow(text);
                Assert.AreEqual(double.Parse(pipeline.Filter.Deviation(0).ToString("E" + (digits - 1))),
                    double.Parse(text.ToString().Split('\n')[^2]), $"{trial}, {k}");
            }
        }
    }
}
