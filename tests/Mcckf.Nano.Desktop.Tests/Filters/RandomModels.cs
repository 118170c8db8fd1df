namespace Mcckf.Nano.Desktop.Tests;

/// <summary>Seeded models of every shape, and a comparison of a filter with the reference.</summary>
internal static class RandomModels
{
    /// <summary>1 to 7 states and 1 to 4 channels; sparse or dense, singular or marginal F; any rank of Π₀; R correlated or not.</summary>
    public static Model Create(int seed)
    {
        var noise = new Noise(seed);
        int Between(int low, int high) => low + (int)(noise.Uniform() * (high - low + 1));
        noise.Uniform();
        int n = Between(1, 7), m = seed % 2 == 0 ? 1 : Between(1, 4), inputs = seed % 4 == 0 ? 1 : Between(1, n);
        Model dense = Models.Dense(n, m, inputs, radius: seed % 5 == 0 ? 1 : 0.9, q: 0.2, seed: seed);
        Matrix f = dense.F.Clone(), h = dense.H.Clone();
        for (int j = 0; j < n; j++)
        {
            f[0, j] = seed % 7 == 0 ? 0 : f[0, j];
            h[0, j] = seed % 4 == 0 ? (j == 0 ? 1 : 0) : h[0, j];
        }

        Matrix r = Matrix.Identity(m, 0.5);
        if (seed % 3 == 0)
        {
            Matrix root = Models.Random(m, m, noise);
            r.AddProductTransposed(0.3, root, root);
        }

        Matrix spread = Models.Random(n, seed % 8 == 0 ? 0 : Between(0, n), noise);
        double[] x0 = [.. Enumerable.Range(0, n).Select(_ => 0.1 * noise.Normal())];
        return new Model(f, dense.G, h, dense.Q, r).WithStart(x0, new Matrix(n, n).MultiplyTransposed(spread, spread));
    }

    /// <summary>The model's own samples, with some channels missing and some spiked.</summary>
    public static double[][] Samples(Model model, int seed, int count, double missing = 0, double spikes = 0)
    {
        var noise = new Noise(seed + 1000);
        return [.. Models.Simulate(model, count, noise).Select(sample =>
            sample.Select(y => noise.Uniform() < missing ? double.NaN : y + 5 * noise.Spike(spikes)).ToArray())];
    }

    /// <summary>Runs a filter, and holds each of its results to the reference's, given the same weights.</summary>
    /// <returns>The phases that the filter went through.</returns>
    public static HashSet<Phase> AssertEqualsReference(Filter filter, double[][] samples, double tolerance, string context)
    {
        var reference = new ReferenceFilter(filter.Model, joseph: filter is MccFilter);
        var phases = new HashSet<Phase>();
        int n = filter.Model.States;
        var p = new Matrix(n, n);
        for (int k = 0; k < samples.Length; k++)
        {
            Assert.IsTrue(filter.Update(samples[k]), filter.Failure);
            reference.Update(samples[k], filter.Weights);
            phases.Add(filter.Phase);
            double size = 1e-3 + reference.P.InfinityNorm(), reach = 1 + reference.Predicted.InfinityNorm();
            string at = $"{context}, step {k}, {filter.Phase}";
            for (int i = 0; i < n; i++)
            {
                Assert.AreEqual(reference.State[i], filter.State[i], tolerance * reach, at);
                Assert.AreEqual(reference.Predicted[i], filter.Predicted[i], tolerance * reach, at);
                Assert.AreEqual(reference.FilteredP[i, i], double.Pow(filter.Deviation(i), 2), tolerance * size, at);
                Assert.AreEqual(reference.P[i, i], double.Pow(filter.PredictedDeviation(i), 2), tolerance * size, at);
            }

            if (k % 7 == 0)
            {
                Assert.AreEqual(0, (ReferenceFilter.From(filter.GetCovariance(p)) - reference.P).InfinityNorm(), tolerance * size, at);
            }
        }

        return phases;
    }

    public static Filter[] ConstantWeightFilters(Model model, double lambda = Filter.PaperLambda) =>
    [
        new ImccFilter(model, lambda),
        new ChandrasekharFilter(model, 1, lambda),
        new ChandrasekharFilter(model, 2, lambda),
        new ChandrasekharFilter(model, 2, lambda, fused: false),
        new ChandrasekharFilter(model, 3, lambda),
        new ChandrasekharFilter(model, 4, lambda),
    ];
}
