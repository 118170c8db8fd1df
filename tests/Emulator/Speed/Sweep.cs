using System;

namespace Mcckf.Nano.Speed;

/// <summary>Algorithms 1 to 4 and the fused kernel against the product's own plain Riccati step, over n, α and m.</summary>
internal static class Sweep
{
    private const int Steps = 7;

    public static void Main()
    {
        Console.WriteLine("| n | alpha | m | Riccati, relative cost | Algorithm 1 | Algorithm 2 | Algorithm 3 | Algorithm 4 | fused |");
        double unit = 0;
        int[] shapes =
        {
            8, 1, 1, 16, 1, 1, 32, 1, 1, 32, 2, 1, 32, 4, 1, 32, 8, 1, 32, 16, 1, 32, 32, 1, 8, 8, 1,
            16, 1, 2, 16, 1, 4, 16, 1, 8, 16, 4, 4, 16, 16, 8,
        };
        for (int s = 0; s < shapes.Length; s += 3)
        {
            Model model = Models.Dense(shapes[s], shapes[s + 2], shapes[s + 1], radius: 0.995, q: 1e-3);
            double[][] samples = Models.Simulate(model, 1 + Steps, new Noise(1));
            Filter[] filters =
            {
                new ImccFilter(model), new ChandrasekharFilter(model, 1), new ChandrasekharFilter(model, 2, fused: false),
                new ChandrasekharFilter(model, 3), new ChandrasekharFilter(model, 4), new ChandrasekharFilter(model, 2),
            };
            var entries = new Race.Entry[filters.Length];
            for (int i = 0; i < filters.Length; i++)
            {
                entries[i] = Entry(filters[i], samples);
            }

            double[] times = Race.Run(shapes[s] < 16 ? 60 : 5, entries);
            unit = unit == 0 ? times[0] : unit;
            string row = "| " + shapes[s] + " | " + shapes[s + 1] + " | " + shapes[s + 2] + " | " + (times[0] / unit).ToString("F1");
            for (int i = 1; i < filters.Length; i++)
            {
                Race.Require(filters[i].Phase == Phase.Chandrasekhar && Scalar.Abs(filters[i].State[0] - filters[0].State[0]) <= 1e-9, row);
                row += " | " + (times[0] / times[i]).ToString("F2");
            }

            Console.WriteLine(row + " |");
        }

        foreach (double radius in new[] { 0.8, 0.95 })
        {
            Model large = Models.Dense(32, 1, 1, radius);
            double[][] spiky = Models.Simulate(large, 600, new Noise(1));
            for (int k = 50; k < spiky.Length; k += 100)
            {
                spiky[k][0] += 100;
            }

            Race.Report("robust, 32 states, 1% outliers, modes at " + radius.ToString("F2"),
                new FilterCase(new RobustFilter(large), spiky).Run(1).Speed);
        }

        Model satellite = Models.Satellite();
        var textbook = new TextbookFilter(satellite);
        double[] costs = Race.Run(
            50, () => () => textbook.Update(1, 1), () => () => _ = new ChandrasekharFilter(satellite), () => () =>
                _ = new RobustFilter(satellite));
        Race.Report("creating the satellite's chandrasekhar2, in textbook steps", costs[1] / costs[0]);
        Race.Report("creating its robust filter, in textbook steps", costs[2] / costs[0]);
        Console.WriteLine("finished");
    }

    private static Race.Entry Entry(Filter filter, double[][] samples) => () =>
    {
        filter.Reset();
        filter.Update(samples[0]);
        return () =>
        {
            for (int k = 1; k < samples.Length; k++)
            {
                filter.Update(samples[k]);
            }
        };
    };
}
