using MathNet.Numerics.Distributions;

namespace Mcckf.Nano.Benchmarks;

/// <summary>Each filter's position error under outliers, over that of a Kalman filter that is told which they are.</summary>
internal static class OutlierTable
{
    private const int Runs = 200, Samples = 1000, Unscored = 20;

    private static readonly Model[] Motions =
    [
        .. new[] { Model.Level(1, 1, 0.1), Model.Velocity(1, 1, 0.032), Model.Velocity(1, 1, 0.55) }
            .Select(model => model.WithStart(null, Matrix.Identity(model.States))),
    ];

    private static readonly (string Name, Disturbance Draw, double[] Targets)[] Noises =
    [
        ("Gaussian", (random, _) => Add(random, 0), [1.02, 1.02, 1.02]),
        ("10% spikes of ±10..100", (random, _) => Spikes(random, 0.1), [1.05, 1.05, 1.05]),
        ("30% such spikes", (random, _) => Spikes(random, 0.3), [1.05, 1.05, 2.0]),
        ("10% shots of +3..8", (random, _) => Add(random, random.NextDouble() < 0.1 ? 3 + 5 * random.NextDouble() : 0), [1.15, 1.2, 1.55]),
        ("4 in a row of +40, every 100", (random, k) => Add(random, k % 100 is >= 50 and < 54 ? 40 : 0), [1.05, 1.05, 1.05]),
        ("Cauchy (outlier: beyond 4)", (random, _) => Cauchy.Sample(random, 0, 1) is var v ? (v, double.Abs(v) > 4) : default,
            [1.05, 1.12, 1.45]),
    ];

    // Each contestant makes a fresh function from a reading to the estimated position.
    private static readonly (string Name, Func<Model, Func<double, double>> Start)[] Contestants =
    [
        ("KF", model => Product(new KalmanFilter(model))),
        ("paper's λ", model => Product(new ChandrasekharFilter(model))),
        ("3σ gate", model => Weighted(model, (e, variance) => e * e < 9 * variance ? 1 : 0)),
        ("weight 1/(1+e²/16)", model => Weighted(model, (e, _) => 1 / (1 + e * e / 16))),
        ("7-point median", _ => Median()),
        ("`robust`", model => Product(new RobustFilter(model))),
    ];

    private delegate (double Error, bool Outlier) Disturbance(Random random, int step);

    /// <summary>Prints the table, and returns whether <c>robust</c> met every target.</summary>
    public static bool Print(int seed)
    {
        Console.WriteLine($"| measurement noise | {string.Join(" | ", Contestants.Select(c => c.Name))} | target |");
        Console.WriteLine(string.Concat(Enumerable.Repeat("| --- ", Contestants.Length + 2)) + "|");
        bool met = true;
        foreach ((string name, Disturbance draw, double[] targets) in Noises)
        {
            double[][] ratios = [.. Motions.Select(model => Score(model, draw, new Random(seed)))];
            IEnumerable<string> cells =
                Contestants.Select((_, c) => string.Join(" / ", ratios.Select(r => r[c].ToString(r[c] < 10 ? "F2" : "F0", null))));
            string misses =
                string.Concat(ratios.Zip(targets).Where(p => p.First[^1] > p.Second).Select(p => $" (missed: {p.First[^1]:F3})"));
            Console.WriteLine($"| {name} | {string.Join(" | ", cells)} | {string.Join(" / ", targets)}{misses} |");
            met &= misses.Length == 0;
        }

        return met;
    }

    private static double[] Score(Model model, Disturbance draw, Random random)
    {
        double[] squares = new double[Contestants.Length];
        double oracleSquares = 0, drift = double.Sqrt(model.Q[0, 0]);
        for (int run = 0; run < Runs; run++)
        {
            Func<double, double>[] filters = [.. Contestants.Select(c => c.Start(model))];
            var oracle = new TextbookFilter(model);
            double x = Normal.Sample(random, 0, 1), rate = model.States == 1 ? 0 : Normal.Sample(random, 0, 1);
            for (int k = 0; k < Samples; k++)
            {
                (double error, bool outlier) = draw(random, k);
                double scored = k < Unscored ? 0 : 1;
                oracle.Update(x + error, outlier ? 0 : 1);
                oracleSquares += scored * double.Pow(oracle.State[0] - x, 2);
                for (int c = 0; c < filters.Length; c++)
                {
                    squares[c] += scored * double.Pow(filters[c](x + error) - x, 2);
                }

                double push = Normal.Sample(random, 0, drift);
                (x, rate) = model.States == 1 ? (x + push, 0) : (x + rate + push / 2, rate + push);
            }
        }

        return [.. squares.Select(sum => double.Sqrt(sum / oracleSquares))];
    }

    private static (double, bool) Add(Random random, double outlier) => (Normal.Sample(random, 0, 1) + outlier, outlier != 0);

    private static (double, bool) Spikes(Random random, double chance) =>
        Add(random, random.NextDouble() < chance ? (random.Next(2) * 2 - 1) * (10 + 90 * random.NextDouble()) : 0);

    private static Func<double, double> Product(Filter filter) => y => filter.Update(y) ? filter.State[0] : double.NaN;

    private static Func<double, double> Weighted(Model model, Func<double, double, double> weigh)
    {
        var filter = new TextbookFilter(model);
        return y =>
        {
            filter.Update(y, weigh(y - filter.Predicted[0], 1 + filter.P[0]));
            return filter.State[0];
        };
    }

    // The median of the last seven readings: like the filters, it may not look ahead.
    private static Func<double, double> Median()
    {
        var window = new Queue<double>();
        return y =>
        {
            window.Enqueue(y);
            if (window.Count > 7)
            {
                window.Dequeue();
            }

            return window.Order().ElementAt(window.Count / 2);
        };
    }
}
