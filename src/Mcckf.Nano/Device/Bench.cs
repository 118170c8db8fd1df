namespace Mcckf.Nano
{
    /// <summary>The <c>bench</c> command: times a second filter with the running settings, and leaves the first alone.</summary>
    internal static class Bench
    {
        private const int Batch = 20;
        private const long Duration = 250000;

        internal static string Run(Configuration configuration, IClock clock)
        {
            var pipeline = new Pipeline(configuration, new Statistics(),
                configuration.Source != Source.Serial || configuration.Timing != Timing.Periodic);
            var text = new TextBuffer { Summed = configuration.Checksum };
            long filter = Rate(pipeline, null, clock), rows = Rate(pipeline, text, clock);
            text.Remove(text.Count);
            pipeline.WriteRow(text);
            return "filter=" + filter + " rows=" + rows + " link=" + configuration.Baud / 10 / (text.Count > 0 ? text.Count : 1)
                + " per second";
        }

        // The readings scatter by about the model's noise around those of a state at rest, and one in ten is a spike.
        private static long Rate(Pipeline pipeline, TextBuffer? text, IClock clock)
        {
            Math.Model model = pipeline.Filter.Model;
            int m = model.Channels;
            double[] samples = new double[Batch * m], readings = pipeline.Readings;
            double[] rest = new double[model.States], gradient = new double[model.States];
            bool periodic = pipeline.Configuration.Timing == Timing.Periodic;
            double dt = pipeline.Configuration.Dt;
            for (int k = 0; k < samples.Length; k++)
            {
                samples[k] = model.Expect(k % m, rest, gradient)
                    + Math.Scalar.Sqrt(model.R[k % m, k % m]) * (k / m % 10 == 9 ? 40 : Math.Scalar.Sin(k * 2.4));
            }

            long start = clock.Microseconds, elapsed = 0, count = 0;
            for (; elapsed < Duration && count < 1000000; count += Batch, elapsed = clock.Microseconds - start)
            {
                for (int k = 0; k < samples.Length;)
                {
                    for (int c = 0; c < m; c++)
                    {
                        readings[c] = samples[k++];
                    }

                    _ = periodic ? pipeline.Filter.Update(readings) : pipeline.Filter.Update(readings, dt * (0.9 + k % 3 * 0.1));
                    if (text != null)
                    {
                        pipeline.WriteRow(text);
                        text.Remove(text.Count);
                    }
                }
            }

            return count * 1000000 / (elapsed + 1);
        }
    }
}
