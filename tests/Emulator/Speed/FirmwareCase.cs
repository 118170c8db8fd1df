using System;

namespace Mcckf.Nano.Speed;

/// <summary>Bytes in to bytes out: the firmware against string code around the textbook filter.</summary>
internal static class FirmwareCase
{
    // Each batch counts with its shortest time. It takes about a millisecond, so some round escapes the scheduler.
    private const int Rows = 1000, BatchRows = 40, Rounds = 15;
    private const string Model = "model = velocity\ndt = 0.1\nnoise = 0.1\ndrift = 1\nP0 = 1\n";

    public static void Run()
    {
        byte[][] batches = Batches();
        long[] theirTimes = new long[batches.Length], ourTimes = new long[batches.Length];
        string last = "";
        FakeDevice device = null;
        for (int round = 0; round < Rounds; round++)
        {
            // The link hands over about one UART interrupt's worth of bytes at a time.
            var filter = new TextbookFilter(new Configuration(Settings.Parse(Model)).Model);
            device = new FakeDevice(Model) { Keep = false, Piece = 64 };
            for (int b = 0; b < batches.Length; b++)
            {
                long start = DateTime.UtcNow.Ticks;
                last = WithStrings(filter, batches[b], b * BatchRows);
                long middle = DateTime.UtcNow.Ticks;
                device.Send(batches[b]);
                long end = DateTime.UtcNow.Ticks;
                theirTimes[b] = round == 0 || middle - start < theirTimes[b] ? middle - start : theirTimes[b];
                ourTimes[b] = round == 0 || end - middle < ourTimes[b] ? end - middle : ourTimes[b];
            }
        }

        var witness = new FakeDevice(Model);
        string sent = "";
        double theirTime = 0, ourTime = 0;
        for (int b = 0; b < batches.Length; b++)
        {
            sent = witness.Send(batches[b]);
            theirTime += theirTimes[b];
            ourTime += ourTimes[b];
        }

        string[] ours = sent.Split('\n')[BatchRows - 1].Split(','), theirs = last.Trim().Split(',');
        for (int column = 0; column < 4; column++)
        {
            Race.Require(Scalar.Abs(double.Parse(ours[column]) - double.Parse(theirs[column])) <= 1e-4, "firmware has a wrong row");
        }

        Race.Require(device.Firmware.Statistics.Samples == Rows && device.Count("dropped") == 0, "firmware lost rows");
        Race.Report("firmware", theirTime / ourTime);
    }

    private static byte[][] Batches()
    {
        var noise = new Noise(1);
        byte[][] batches = new byte[Rows / BatchRows][];
        var text = new TextBuffer();
        for (int k = 0; k < Rows; k++)
        {
            text.AppendLine((0.5 + 0.02 * k + 0.1 * noise.Normal()).ToString("F3"));
            if (k % BatchRows == BatchRows - 1)
            {
                batches[k / BatchRows] = FakeDevice.Encode(text.ToString());
                text.Remove(text.Length);
            }
        }

        return batches;
    }

    // CoreLibrary has no Encoding, so bytes and characters are converted by loops.
    private static string WithStrings(TextbookFilter filter, byte[] input, int step)
    {
        char[] line = new char[64];
        string row = "";
        for (int at = 0, length = 0; at < input.Length; at++)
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
