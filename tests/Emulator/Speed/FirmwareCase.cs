namespace Mcckf.Nano.Speed;

/// <summary>Bytes in to bytes out: the firmware against string code around the textbook filter.</summary>
internal static class FirmwareCase
{
    private const int Rows = 1000;
    private const string Model = "model = velocity\ndt = 0.1\nnoise = 0.1\ndrift = 1\nP0 = 1\n";

    public static void Run()
    {
        var noise = new Noise(1);
        var text = new TextBuffer();
        for (int k = 0; k < Rows; k++)
        {
            text.AppendLine((0.5 + 0.02 * k + 0.1 * noise.Normal()).ToString("F3"));
        }

        byte[] input = FakeDevice.Encode(text.ToString());
        string last = "";
        FakeDevice device = null;
        double[] times = Race.Run(
            15,
            () =>
            {
                var filter = new TextbookFilter(new Configuration(Settings.Parse(Model)).Model);
                return () => last = WithStrings(filter, input);
            },
            () =>
            {
                // The link hands over about one UART interrupt's worth of bytes at a time.
                device = new FakeDevice(Model) { Keep = false, Piece = 64 };
                return () => device.Send(input);
            });

        string[] rows = new FakeDevice(Model).Send(input).Split('\n'), ours = rows[Rows].Split(','), theirs = last.Trim().Split(',');
        for (int column = 0; column < 4; column++)
        {
            Race.Require(Scalar.Abs(double.Parse(ours[column]) - double.Parse(theirs[column])) <= 1e-4, "firmware has a wrong row");
        }

        Race.Require(device.Firmware.Statistics.Samples == Rows && device.Count("dropped") == 0, "firmware lost rows");
        Race.Report("firmware", times[0] / times[1]);
    }

    // CoreLibrary has no Encoding, so bytes and characters are converted by loops.
    private static string WithStrings(TextbookFilter filter, byte[] input)
    {
        char[] line = new char[64];
        string row = "";
        for (int at = 0, length = 0, step = 0; at < input.Length; at++)
        {
            if (input[at] != '\n')
            {
                line[length++] = (char)input[at];
                continue;
            }

            if (double.TryParse(new string(line, 0, length).Trim(), out double y))
            {
                filter.Update(y, 1);
                row = step++.ToString() + "," + y.ToString("F4") + "," + filter.State[0].ToString("F4") + ","
                    + filter.State[1].ToString("F4") + ","
                    + Scalar.Sqrt(filter.P[0]).ToString("F4") + "," + Scalar.Sqrt(filter.P[3]).ToString("F4") + ","
                    + 1.0.ToString("F4") + "\n";
                _ = FakeDevice.Encode(row);
            }

            length = 0;
        }

        return row;
    }
}
