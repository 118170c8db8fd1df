namespace Mcckf.Nano.Tests;

[TestClass]
public class NumberTests
{
    [TestMethod]
    public void AVarianceThatIsNotFiniteLeavesItsCellEmpty()
    {
        var configuration = new Configuration(Settings.Parse("fields = sd_value sd_rate weight"));
        double[] variances = { double.PositiveInfinity, double.NaN };
        var text = new TextBuffer();
        new RowWriter(configuration, new double[1], new double[2], variances, new[] { 1.0 }, false, 5).Write(text, 0, 0, null);
        Assert.AreEqual(",,1", text.ToString().Split('\n')[1].Trim());
    }

    [TestMethod]
    public void NumbersAreWrittenRightAtEveryMagnitude()
    {
        double[] values =
        {
            0, 1, -1.5, 0.1, 100, 1234567.8, 123456789, 9.9999999999e-6, 4.227315e-6, 9.069399563162305e-8, 0.00099999999,
                0.0001, 999999.96,
            1e15, -1e300, double.MaxValue, 5e-324,
        };
        string[] expected =
            "0 1 -1.5 0.1 100 1234568 123456800 1e-5 4.227315e-6 9.0694e-8 0.001 0.0001 1000000 1e+15 -1e+300 1.797693e+308 4.940656e-324".Split(' ');
        for (int i = 0; i < values.Length; i++)
        {
            Assert.AreEqual(expected[i], Write(values[i], 7));
        }

        Assert.AreEqual("0.10000000000000001", Write(0.1, 17));
        Assert.AreEqual("30", Write(25.5, 1));
    }

    [TestMethod]
    public void NumbersAreReadAsTheCompilerReadsThem()
    {
        string[] texts = { "+.5", "5.", "-1E3", "0.1234567890123456789012", "123456789012345678901234567890", "2.2250738585072014e-308",
            "1.7976931348623157e308", "1e23" };
        double[] values = { 0.5, 5, -1000, 0.1234567890123456789012, 123456789012345678901234567890.0, 2.2250738585072014e-308,
            double.MaxValue, 1e23 };
        for (int i = 0; i < texts.Length; i++)
        {
            Assert.IsTrue(values[i] == Read(texts[i]), texts[i]);
        }
    }

    [TestMethod]
    public void SeventeenDigitsRoundTrip()
    {
        var noise = new Noise(1);
        for (double size = 1e-307; size < 1e307; size *= 13.7)
        {
            double value = size * (1 + noise.Uniform());
            Assert.IsTrue(value == Read(Write(value, 17)), Write(value, 17));
        }
    }

    private static string Write(double value, int digits)
    {
        var text = new TextBuffer();
        text.Append(value, digits);
        return text.ToString();
    }

    private static double Read(string text) => new Configuration(Settings.Parse("x0 = 0 " + text)).Model.X0[1];
}
