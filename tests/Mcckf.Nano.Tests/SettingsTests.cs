namespace Mcckf.Nano.Tests;

[TestClass]
public class SettingsTests
{
    private const string Custom = "F = 1 1; 0 1\nH = 1 0\nQ = 1\nR = 1\n";

    [TestMethod]
    public void MatricesAreReadAsMatlabWritesThem()
    {
        foreach (string f in new[] { "F = 1 2; 3 4", "f=[1,2;3,4];", "F = 1, 2;  # first\r\n\r\n 3\t4", "F = [\n1 2\n3 4\n]",
            "F = 1 2;\r3 4;" })
        {
            Model model = Load(f + "\nH = 1 0;\nQ = 0.5;\nR = 2\nX0 = 7; 8\np0 = 3").Model;
            Assert.AreEqual(2.0, model.F[0, 1]);
            Assert.AreEqual(3.0, model.F[1, 0]);
            Assert.AreEqual(0.5, model.Q[1, 1]);
            Assert.AreEqual(1.0, model.G[1, 1]);
            Assert.AreEqual(8.0, model.X0[1]);
            Assert.AreEqual(3.0, model.P0[1, 1]);
        }
    }

    [TestMethod]
    public void ABadSettingIsRefusedByKeyAndLine()
    {
        string[] cases =
        {
            "dt = 1\nnosie = 2", "m line 2: unknown key 'nosie'; did you mean noise?",
            "\n\nfilter = kalmann", "m line 3: filter cannot be 'kalmann'",
            "model = velocty", "did you mean velocity?",
            "dt = 0,1", "m line 1: dt takes one number",
            "noise = 0x10", "'0x10' is not a finite number",
            "noise = 1e999", "is not a finite number",
            "# note\nnoise = -1", "m line 2: noise must be more than 0",
            "noise = 1 2", "noise has 2 values, but the model has 1 channel",
            "channels = 17", "1 to 16",
            "patience = 2.5", "whole number",
            "noise 3", "expected key = value",
            "F = 1 2; 3", "F has 2 numbers in row 1, but 1 in row 2",
            "F = 1,,2", "two commas",
            "F = [1 2; 3 4", "check the brackets",
            "F = 1", "H is missing",
            Custom + "H = 1 0 0", "m line 5: H has 3 columns, but F has 2 states",
            Custom + "noise = 1", "m line 5: noise is for a preset",
            "model = level\nQ = 1", "m line 2: Q is for a custom model",
            "model = oscillator", "frequency is missing",
            "kernel = 5", "kernel is for filter = mcc or imcc",
            "filter = imcc\nlambda = 2", "m line 2: lambda must be",
            "range = 5 1", "lowest reading first",
            "dt = 0.1 s", "m line 1: dt takes no unit: leave out 's', and give the number alone, in seconds",
            "dt = 100ms", "leave out 'ms', and give the number alone, in seconds",
            "drift = 1 m/s^2", "drift takes no unit: leave out 'm/s^2'",
            "noise = 5%", "leave out '%', and give the number alone, in the unit of the readings",
            "F = 1 dt; 0 1", "'dt' is not a finite number",
            "noise = 1,5", "1 channel; the comma in noise's '1,5' separates numbers: write decimals with a point",
            "F = 1 0,1; 0 1", "the comma in F's '0,1' separates numbers",
            Custom + "timing = stamped", "m line 5: timing = stamped needs a preset",
            "filter = chandrasekhar2\ntiming = arrival", "m line 2: timing = arrival does not go with filter = chandrasekhar2",
            "agility = 0.5", "m line 1: agility must be",
            "memory = -1", "m line 1: memory must",
            "B = 1", "m line 1: B is for a custom model",
            Custom + "B = 1 2", "m line 5: B has 1 row",
            Custom + "sensors = 2", "m line 5: sensors is for a preset",
            "sensors = 0", "sensors must be from 1 to 16",
            "sensors = 3\nchannels = 2", "m line 2: channels cannot be 2: sensors = 3",
            "sensors = 3\nnoise = 1 2", "one for each of the 3 sensors",
            "sensors = 2\ndrift = 1 2", "m line 2: drift takes one number",
            "model = altitude\nchannels = 2", "m line 2: channels",
            "model = ranges", "anchors is missing",
            "model = ranges\nanchors = 0 0; 1 1; 2 2", "m line 2: anchors",
            "model = ranges\nanchors = 0 0; 1 0; 0 1\nheight = 1", "m line 3: height",
            "digits = 0", "digits must be from 1 to 17",
            "fields = y speed", "'speed' is not one of step time y value rate",
        };
        for (int i = 0; i < cases.Length; i += 2)
        {
            string text = cases[i];
            Check.Refuses(cases[i + 1], () => _ = new Pipeline(Load(text), new Statistics(), timed: false));
        }
    }

    [TestMethod]
    public void ACommaBetweenDigitsStaysAListAndGetsANote()
    {
        Configuration configuration = Load("ignore = -99,9");
        Assert.StartsWith("the comma in ignore's '-99,9' separates numbers", configuration.Note);
        Assert.IsTrue(double.IsNaN(configuration.Calibrate(0, 9)));
        Assert.AreEqual(2, Check.Count(Load("channels = 2\nnoise = 1,5\ndrift = 2,5").Note, "the comma in "));
        Assert.IsNull(Load("channels = 2\nnoise = 1, 5\ndrift = 0.5,1.5\nignore = 85,-127").Note);
    }

    [TestMethod]
    public void EachKeyWithoutEffectGetsANote()
    {
        Assert.AreEqual(
            "patience has no effect with filter = kalman; agility has no effect with filter = kalman; "
                + "height has no effect without model = ranges",
            Load("filter = kalman\npatience = 3\nagility = 10\nheight = 1").Note);
    }

    [TestMethod]
    public void ANewKindOfModelDropsTheOldOnesKeys()
    {
        Settings preset = Settings.Parse("model = level\nnoise = 2\nx0 = 1\ndt = 0.5"), custom = preset.With(Settings.Parse(Custom));
        Assert.AreEqual(2, new Configuration(custom).Model.States);
        Assert.AreEqual("0.5", custom.Get("dt"));
        Assert.AreEqual("value", new Configuration(custom.With(Settings.Parse("model = level"))).Model.StateName(0));
        Assert.IsNull(preset.With(Settings.Parse("noise =")).Get("noise"));

        Settings ranges = Settings.Parse("channels = 2\nsensors = 2").With(Settings.Parse("model = ranges\nanchors = 0 0; 1 0; 0 1"));
        Assert.AreEqual(3, new Configuration(ranges).Model.Channels);
        Assert.IsNull(ranges.With(preset).Get("anchors"));
        Assert.IsNull(Settings.Parse(Custom + "B = 1; 1").With(preset).Get("B"));
    }

    [TestMethod]
    public void MemoryIsInSecondsForAnyModel()
    {
        foreach (string model in new[] { "model = velocity\n", Custom })
        {
            Check.Near(0.7788007830714049, Load(model + "dt = 0.5\nmemory = 2").Model.F[2, 2], 1e-12, "exp(-dt / memory)");
        }
    }

    [TestMethod]
    public void ErrorCodesAreRawAndTheRangeIsCalibrated()
    {
        Configuration configuration = Load("scale = 2\noffset = 1\nignore = 10\nrange = 0 50");
        Assert.AreEqual(10.0, configuration.Calibrate(0, 4.5));
        Assert.IsFalse(Scalar.IsFinite(configuration.Calibrate(0, 10)) || Scalar.IsFinite(configuration.Calibrate(0, 25)));
    }

    private static Configuration Load(string text) => new(Settings.Parse(text, "m"));
}
