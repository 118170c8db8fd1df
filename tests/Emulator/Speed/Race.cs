using System;

namespace Mcckf.Nano.Speed;

/// <summary>Times contestants on the same samples, in turns, so that a busy machine slows them alike.</summary>
internal static class Race
{
    /// <summary>Sets a contestant up, which is not timed, and returns the work to time.</summary>
    public delegate Action Entry();

    /// <summary>The shortest time of each contestant, in ticks.</summary>
    public static double[] Run(int rounds, params Entry[] entries)
    {
        double[] best = new double[entries.Length];
        for (int round = 0; round < rounds; round++)
        {
            for (int i = 0; i < entries.Length; i++)
            {
                Action work = entries[i]();
                long start = DateTime.UtcNow.Ticks;
                work();
                long time = DateTime.UtcNow.Ticks - start + 1;
                best[i] = round == 0 || time < best[i] ? time : best[i];
            }
        }

        return best;
    }

    public static void Report(string name, double ratio) => Console.WriteLine(name + ": " + ratio.ToString("F2"));

    public static void Require(bool condition, string what)
    {
        if (!condition)
        {
            Console.WriteLine("FAILED " + what);
        }
    }

    public static double[] Column(double[][] samples)
    {
        double[] column = new double[samples.Length];
        for (int k = 0; k < column.Length; k++)
        {
            column[k] = samples[k][0];
        }

        return column;
    }
}
