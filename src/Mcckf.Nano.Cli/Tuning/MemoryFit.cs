using MathNet.Numerics.Statistics;

namespace Mcckf.Nano.Cli.Tuning;

/// <summary>Tries correlated noise in place of white, and guards against taking a signal for it.</summary>
internal static class MemoryFit
{
    /// <summary>How much more likely the memory of one channel must make the log, in units of the natural logarithm.</summary>
    public const double Evidence = 4;

    // A wobble that lasts for more readings than this may as well be the signal.
    private const double Brief = 5;

    // The memories, in readings, from which the search may start.
    private static readonly double[] Starts = [2, 8];

    /// <summary>Whether a white fit leaves room for a memory: its errors are correlated, or it smooths so little as to hide that.</summary>
    public static bool MayHelp(Fit white) => white.Likelihood.Channels.Select((_, c) => new Diagnosis(white, c))
        .Any(diagnosis => diagnosis.Correlation(1) > 0.05 || (white.Likelihood.Channels.Length == 1 && diagnosis.NoiseLeft > 0.5));

    /// <summary>The fit with a memory for each channel, if that is clearly better; or else one with white noise.</summary>
    public static Fit Try(Fit white)
    {
        Series[] channels = white.Likelihood.Channels;
        double dt = white.Settings.Value("dt") ?? 1;
        Fit correlated = Starts.Select(readings =>
            {
                // Noise with this correlation would show the rough noise in its second differences.
                double rho = Exp(-1 / readings);
                IEnumerable<Parameter> start = white.Parameters.Select(each => each.Restarted())
                    .Concat(channels.Select(series => Parameter.Memory(series, dt, readings)));
                return new Fit(white.Likelihood, white.Settings, start).Scan(Sqrt(3 / ((1 - rho) * (3 - rho))));
            })
            .MinBy(fit => fit.Cost)!.Minimise(0.5);

        // This search may only have found a better noise and drift.
        white = ((Fit[])[white, correlated.With("memory", null)]).MinBy(fit => fit.Cost)!;
        Parameter[] memories = correlated.Parameters[^channels.Length..];
        if (correlated.Cost > white.Cost - Evidence * channels.Length || memories.All(memory => memory.Value < 2 * memory.Least))
        {
            return white;
        }

        if (Enumerable.Range(0, channels.Length).All(c => IsNoise(correlated, c, memories[c], dt)))
        {
            return correlated;
        }

        white.DoubtfulMemory = memories is [{ IsMost: false } only] ? only.Value : null;
        return white;
    }

    // To smooth a signal away is far worse than to let noise through. So a slow wobble counts as noise only if it is small beside
    // the signal's movement or its size, and no white noise lies on top of it, which would show as errors that alternate in sign.
    private static bool IsNoise(Fit fit, int channel, Parameter memory, double dt)
    {
        Series series = fit.Likelihood.Channels[channel];
        double[] readings = [.. series.Values.Where(double.IsFinite)];
        double noise = fit.Settings.Value("noise", channel)!.Value;

        // Nine tenths of a normal noise lie within a span of 3.3 deviations.
        bool small = readings.Percentile(95) - readings.Percentile(5) > 4 * noise || Abs(readings.Median()) > 20 * noise;
        return !memory.IsMost && (memory.Value < Brief * dt * series.Spacing || (small && new Diagnosis(fit, channel).Correlation(1) > 0));
    }
}
