using MathNet.Numerics.Distributions;

namespace Mcckf.Nano.Benchmarks;

/// <summary>The paper's Table 1, in the scoring that matches it and in the one that compares like with like.</summary>
internal static class Table1
{
    private const int Runs = 500, Samples = 300;

    public static void Print()
    {
        Console.WriteLine("| q₄ | Π₀ | filter | α | x̂(k+1\\|k) against x(k): x₁, x₂, x₃, x₄ | x̂(k\\|k−1) against x(k): x₁, x₂, x₃, x₄ |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- |");
        foreach (double q4 in (double[])[0.63e-2, 0.63e-4])
        {
            foreach (bool knownStart in (bool[])[false, true])
            {
                Model model = Models.Satellite(knownStart, q4);
                Row("KF", new KalmanFilter(model));
                Row("IMCC-KF", new ImccFilter(model));
                for (int algorithm = 1; algorithm <= 4; algorithm++)
                {
                    Row($"Algorithm {algorithm}", new ChandrasekharFilter(model, algorithm, fused: false));
                }

                void Row(string name, Filter filter)
                {
                    string rank = filter is ChandrasekharFilter chandrasekhar ? $"{chandrasekhar.Rank}" : "";
                    (double[] apart, double[] together) = Score(filter, q4);
                    Console.WriteLine(
                        $"| {q4:0.00e0} | {(knownStart ? "0" : "diag")} | {name} | {rank} | {Rmse(apart)} | {Rmse(together)} |");
                }
            }
        }
    }

    private static string Rmse(double[] squares) => string.Join(", ", squares.Select(sum => $"{double.Sqrt(sum / (Runs * Samples)):F2}"));

    private static (double[] Apart, double[] Together) Score(Filter filter, double q4)
    {
        var random = new Random(1);
        double[] apart = new double[4], together = new double[4];
        for (int run = 0; run < Runs; run++)
        {
            double[] v = Shots(random), w = Shots(random);
            Matrix x = new(4, 1), next = new(4, 1);
            filter.Reset();
            for (int k = 0; k < Samples; k++)
            {
                AddErrors(together);
                filter.Update(x[0, 0] + Normal.Sample(random, 0, 1) + v[k]);
                AddErrors(apart);
                x.Set(next.Multiply(filter.Model.F, x));
                x[3, 0] += Normal.Sample(random, 0, double.Sqrt(q4)) + w[k];
            }

            void AddErrors(double[] squares)
            {
                for (int i = 0; i < 4; i++)
                {
                    squares[i] += double.Pow(filter.Predicted[i] - x[i, 0], 2);
                }
            }
        }

        return (apart, together);
    }

    // Thirty draws with replacement from instants 21 to 299, counted from 1. A repeat is dropped.
    private static double[] Shots(Random random)
    {
        double[] shots = new double[Samples];
        for (int draw = 0; draw < 30; draw++)
        {
            shots[random.Next(20, 299)] = random.Next(1, 4);
        }

        return shots;
    }
}
