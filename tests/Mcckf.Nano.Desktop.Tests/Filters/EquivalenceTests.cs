using static Mcckf.Nano.Desktop.Tests.RandomModels;

namespace Mcckf.Nano.Desktop.Tests;

/// <summary>Whichever path a filter takes, it equals the paper's Riccati equations on Math.NET.</summary>
[TestClass]
public class EquivalenceTests
{
    [TestMethod]
    [DataRow(0.0)]
    [DataRow(0.02)]
    [DataRow(0.4)]
    public void EveryFilterEqualsRiccati(double missing)
    {
        for (int seed = 1; seed <= 60; seed++)
        {
            Model model = Create(seed);
            double[][] samples = Samples(model, seed, 150, missing);
            Filter[] filters =
            [
                .. ConstantWeightFilters(model), new KalmanFilter(model), new MccFilter(model), new MccFilter(model, kernel: 3),
                new ImccFilter(model, kernel: 3),
            ];
            foreach ((int index, Filter filter) in filters.Index())
            {
                HashSet<Phase> phases = AssertEqualsReference(filter, samples, 1e-9, $"seed {seed}, filter {index}");
                Assert.IsTrue(filter is not ChandrasekharFilter || missing > 0.1 || phases.Any(p => p != Phase.Riccati), $"seed {seed}");
            }
        }
    }

    [TestMethod]
    public void AConstantWeightIsTheKalmanFilterWithRDividedByIt()
    {
        for (int seed = 1; seed <= 30; seed++)
        {
            Model model = Create(seed);
            var inflated = new Matrix(model.Channels, model.Channels).Multiply(model.R, Matrix.Identity(model.Channels, 1 / 0.3));
            var kalman = new ReferenceFilter(new Model(model.F, model.G, model.H, model.Q, inflated).WithStart(model.X0, model.P0));
            Filter[] filters = ConstantWeightFilters(model, 0.3);
            foreach (double[] sample in Samples(model, seed, 60))
            {
                kalman.Update(sample, [.. sample.Select(_ => 1.0)]);
                foreach (Filter filter in filters)
                {
                    filter.Update(sample);
                    Assert.AreEqual(kalman.State[0], filter.State[0], 1e-9, $"seed {seed}");
                }
            }
        }
    }

    [TestMethod]
    public void TheRobustFilterEqualsRiccatiWithItsWeights()
    {
        var phases = new HashSet<Phase>();
        for (int seed = 1; seed <= 120; seed++)
        {
            Model model = Create(seed);
            var filter = new RobustFilter(model, patience: 1000, agility: 1);
            phases.UnionWith(AssertEqualsReference(filter, Samples(model, seed, 400, 0.005, 0.005), 1e-9, $"seed {seed}"));
        }

        Assert.HasCount(3, phases);
    }

    [TestMethod]
    [DataRow(Preset.Level, 1)]
    [DataRow(Preset.Velocity, 1)]
    [DataRow(Preset.Acceleration, 1)]
    [DataRow(Preset.Oscillator, 1)]
    [DataRow(Preset.Velocity, 3)]
    public void ThePresetsKernelsEqualRiccati(Preset preset, int channels)
    {
        Model model = Model.FromPreset(preset, 0.1, [0.5], [2], channels, frequency: 0.7);
        model = model.WithStart(null, Matrix.Identity(model.States));
        foreach (Filter filter in (Filter[])[new RobustFilter(model, 1000, 1), new KalmanFilter(model), .. ConstantWeightFilters(model)])
        {
            AssertEqualsReference(filter, Samples(model, 3, 1500, 0.004, 0.004), 1e-9, filter.GetType().Name);
        }
    }

    [TestMethod]
    [DataRow(24, 1)]
    [DataRow(16, 2)]
    [DataRow(21, 1)]
    public void ManyStatesGoThroughOutliersOnTheLowRankRecursion(int states, int channels)
    {
        Model model = Models.Dense(states, channels, 1, radius: 0.85);
        double[][] samples = Samples(model, 5, 1200, 0.003, 0.007);
        AssertEqualsReference(new RobustFilter(model, 5, agility: 1), samples, 1e-9, "dense");

        var filter = new RobustFilter(model);
        int riccati = samples.Count(sample => filter.Update(sample) && filter.Phase == Phase.Riccati);
        Assert.IsLessThan(samples.Length / 10, riccati);
    }

    [TestMethod]
    [DataRow(2)]
    [DataRow(4)]
    [DataRow(8)]
    public void TheRobustFilterStillEqualsRiccatiAfterAMillionSamples(int states)
    {
        Model model = states == 2 ? Model.Velocity(1, 1, 0.03).WithStart(null, Matrix.Identity(2))
            : states == 4 ? Models.Satellite() : Models.Dense(8, 1, 1, radius: 0.8);
        var filter = new RobustFilter(model, 5, agility: 1);
        var reference = new TextbookFilter(model);
        var noise = new Noise(states);
        double worst = 0;
        for (int k = 0; k < 1_000_000; k++)
        {
            double y = noise.Normal() + noise.Spike(0.003);
            filter.Update(y);
            reference.Update(y, filter.Weights[0]);
            worst = double.Max(worst, double.Abs(filter.State[0] - reference.State[0]));
            worst = double.Max(worst,
                double.Abs(filter.PredictedDeviation(0) / double.Sqrt(reference.P[0] + 1e-300) - 1) * (k > 3 ? 1 : 0));
        }

        Assert.AreEqual(0, worst, 1e-8);
    }

    [TestMethod]
    [DataRow(1e3)]
    [DataRow(1e6)]
    [DataRow(1e9)]
    [DataRow(1e15)]
    [DataRow(1e100)]
    public void AHugeP0LeavesNoLastingError(double p0)
    {
        // Double precision cannot run the reference from the largest of these, and 1e10 is the same start to ten digits.
        Model model = Models.Satellite().WithStart(null, Matrix.Identity(4, p0));
        var reference = new ReferenceFilter(model.WithStart(null, Matrix.Identity(4, double.Min(p0, 1e10))));
        Filter[] filters = ConstantWeightFilters(model);
        foreach (double[] sample in Samples(model, 1, 5000))
        {
            reference.Update(sample, [Filter.PaperLambda]);
            Assert.IsTrue(filters.All(filter => filter.Update(sample)));
        }

        foreach (Filter filter in filters)
        {
            for (int i = 0; i < 4; i++)
            {
                Assert.AreEqual(1, filter.PredictedDeviation(i) / double.Sqrt(reference.P[i, i]), 1e-9);
                Assert.AreEqual(reference.State[i], filter.State[i], 1e-8);
            }

            Assert.AreEqual(filter is ImccFilter ? Phase.Riccati : Phase.Chandrasekhar, filter.Phase);
        }
    }

    [TestMethod]
    public void AVarianceThatFallsForEverKeepsItsDigits()
    {
        Model model = Model.Velocity(1, 1, drift: 0).WithStart(null, Matrix.Identity(2));
        var reference = new TextbookFilter(model);
        Filter[] filters = ConstantWeightFilters(model, 1);
        for (int k = 0; k < 20_000; k++)
        {
            reference.Update(1, 1);
            Array.ForEach(filters, filter => filter.Update(1));
        }

        Array.ForEach(filters, filter => Assert.AreEqual(1, filter.PredictedDeviation(1) / double.Sqrt(reference.P[3]), 1e-8));
    }

    [TestMethod]
    public void TheFactorisationRebuildsItsInputAndFindsItsRank()
    {
        for (int seed = 1; seed <= 300; seed++)
        {
            // An indefinite matrix of known rank, with states in units twelve orders of magnitude apart.
            var noise = new Noise(seed);
            int n = 1 + seed % 9, rank = seed / 9 % (n + 1);
            var root = ReferenceFilter.From(Models.Random(n, n, noise)).QR().Q;
            double[] units = [.. Enumerable.Range(0, n).Select(_ => double.Pow(10, 12 * noise.Uniform() - 6))];
            var a = new Matrix(n, n);
            for (int k = 0; k < n * n; k++)
            {
                (int i, int j) = (k / n, k % n);
                a[i, j] = units[i] * units[j] * Enumerable.Range(0, rank).Sum(c => (c % 2 * 2 - 1) * (root[i, c] * root[j, c]));
            }

            var factors = new BunchKaufman(n, n);
            Assert.IsTrue(factors.TryFactor(a.Clone(), [.. units.Select(u => u * u)], 1e-13));
            Assert.AreEqual(rank, factors.Rank, $"seed {seed}");
            Matrix rebuilt = new Matrix(n, n).MultiplyTransposed(new Matrix(n, n).Multiply(factors.L, factors.M), factors.L);
            for (int k = 0; k < n * n; k++)
            {
                Assert.AreEqual(a[k / n, k % n], rebuilt[k / n, k % n], 1e-13 * units[k / n] * units[k % n], $"seed {seed}");
            }
        }
    }

    [TestMethod]
    public void AChangeWithAnEmptyDiagonalRunsOnATwoByTwoPivot()
    {
        // F swaps the sign of the covariance between two states, so ΔP has nothing else.
        Model model = new Model(Matrix.Diagonal(1, -1, 0.5), new Matrix(3, 1, 0, 0, 1), new Matrix(1, 3, 0, 0, 1), Matrix.Identity(1),
            Matrix.Identity(1))
            .WithStart(null, new Matrix(3, 3, 1e6, 0.5, 0, 0.5, 1e-6, 0, 0, 0, 1));
        foreach (Filter filter in ConstantWeightFilters(model))
        {
            AssertEqualsReference(filter, Samples(model, 1, 50), 1e-12, "2x2");
            Assert.AreEqual(1e-3, filter.PredictedDeviation(1), 1e-15);
        }

        Assert.AreEqual(3, new ChandrasekharFilter(model).Rank);
    }

    [TestMethod]
    public void TheElementaryFunctionsMatchTheRuntimes()
    {
        var noise = new Noise(1);
        for (int k = 0; k < 20_000; k++)
        {
            double wide = double.Pow(10, 630 * noise.Uniform() - 323), x = 699 * noise.Uniform(), angle = 20 * noise.Uniform() - 10;
            Assert.AreEqual(1, Scalar.Sqrt(wide) / double.Sqrt(wide), 2.3e-16);
            Assert.AreEqual(1, Scalar.ExpOfMinus(x) / double.Exp(-x), 5e-16);
            Assert.AreEqual(double.Sin(angle), Scalar.Sin(angle), 3e-15);
        }
    }
}
