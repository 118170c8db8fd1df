namespace Mcckf.Nano.Tests;

/// <summary>What holds for every filter.</summary>
[TestClass]
public class FilterTests
{
    [TestMethod]
    public void EveryPathEqualsTheTextbookThroughGapsAndSpikes()
    {
        Model velocity = Model.Velocity(1, 1, 0.3).WithStart(null, new Matrix(2, 2));
        foreach (Model model in new[] { Models.Satellite(), Models.Satellite(knownStart: false), velocity,
            Models.Dense(6, 1, 1, radius: 0.7) })
        {
            double[][] samples = Models.Simulate(model, 220, new Noise(4));
            foreach (Filter filter in Check.EveryFilter(model))
            {
                var reference = new TextbookFilter(model);
                for (int k = 0; k < samples.Length && filter is not MccFilter; k++)
                {
                    double y = samples[k][0] + (k == 180 ? 60 : 0);
                    Assert.IsTrue(k == 20 || k == 160 ? filter.Predict() : filter.Update(y));
                    reference.Update(y, filter.Weights[0]);
                    Check.Near(reference.State[1], filter.State[1], 1e-10);
                    Check.Near(reference.Predicted[0], filter.Predicted[0], 1e-9);
                    Check.Near(Scalar.Sqrt(reference.P[0]), filter.PredictedDeviation(0), 1e-11);
                }
            }
        }
    }

    [TestMethod]
    public void TheRankIsFoundForAnyStart()
    {
        Assert.AreEqual(1, new ChandrasekharFilter(Models.Satellite()).Rank);
        Assert.AreEqual(4, new ChandrasekharFilter(Models.Satellite(knownStart: false)).Rank);
        Assert.AreEqual(1, new ChandrasekharFilter(Model.Velocity(1, 1, 1).WithStart(null, new Matrix(2, 2))).Rank);

        // With Q = R = 1 a random walk's steady variance is the golden ratio.
        for (int algorithm = 1; algorithm <= 4; algorithm++)
        {
            var steady = new ChandrasekharFilter(Model.Level(1, 1, 1).WithStart(null, Matrix.Identity(1, 1.618033988749895)),
                algorithm, lambda: 1);
            Assert.AreEqual(0, steady.Rank);
            steady.Update(1);
            steady.Update(1);
            Assert.IsTrue(steady.Phase == Phase.FixedGain);
            Check.Near(0.8541019662496845, steady.State[0], 1e-15);
        }
    }

    [TestMethod]
    public void TheStartIsTheFirstSamplesAtAnyOffset()
    {
        foreach (Filter filter in Check.EveryFilter(Model.Velocity(0.5, 0.01, 0.001)))
        {
            filter.Predict();
            filter.Update(1e9);
            Assert.AreEqual(1e9, filter.State[0]);
            filter.Update(1e9 + 1);
            Check.Near(2, filter.State[1], 1e-6);
            filter.Reset();
            filter.Update(-3);
            Assert.AreEqual(-3.0, filter.State[0]);
        }
    }

    [TestMethod]
    public void AMissingChannelCostsTheOtherNothing()
    {
        Filter[] pairs = Check.EveryFilter(Model.Velocity(1, 1, 0.1, channels: 2)), singles = Check.EveryFilter(Model.Velocity(1, 1, 0.1));
        var noise = new Noise(2);
        for (int k = 0; k < 60; k++)
        {
            double[] sample = { k + noise.Normal(), k % 10 == 0 ? -k : double.NaN };
            for (int f = 0; f < pairs.Length; f++)
            {
                pairs[f].Update(sample);
                singles[f].Update(sample[0]);
                Check.Near(singles[f].State[0], pairs[f].State[0], 1e-9);
                Check.Near(k < 10 ? 0 : -k, pairs[f].State[2], 1e-3);
                Assert.AreEqual(k % 10 != 0, pairs[f].Weights[1] == 0);
                Assert.IsFalse(pairs[f].IsRejected(1));
            }
        }
    }

    [TestMethod]
    public void CodesAndReadingsOutOfRangeAreMissing()
    {
        foreach (Filter filter in Check.EveryFilter(Model.Level(1, 100, 1).WithRange(-55, 125).WithIgnored(85)))
        {
            foreach (double reading in new[] { 85, 20, 85, -127, 126, double.PositiveInfinity, double.NegativeInfinity })
            {
                filter.Update(reading);
                Assert.AreEqual(reading != 20, filter.Weights[0] == 0);
            }

            Assert.AreEqual(20.0, filter.State[0]);
        }
    }

    [TestMethod]
    public void AnglesAverageTheShortWayRound()
    {
        foreach (Filter filter in Check.EveryFilter(Model.Velocity(1, 2, 0.01).WithWrap(360)))
        {
            for (int k = 0; k < 100; k++)
            {
                filter.Update(k % 2 == 0 ? 359 : 1);
            }

            Check.Near(0, Scalar.Wrap(filter.State[0], -180, 360), 0.2);
            filter.Reset();
            for (int k = 0; k < 60; k++)
            {
                filter.Update(Scalar.Wrap(25 * k, -180, 360));
            }

            Check.Near(35, filter.State[0], 1e-4);
            Check.Near(25, filter.State[1], 1e-4);
        }
    }

    [TestMethod]
    public void ExtremeInputLeavesTheStateFiniteAndTheFilterRecovers()
    {
        double[] extremes = { 0, 1e300, -double.MaxValue, double.PositiveInfinity, double.NaN, 5e-324 };
        foreach (Model model in new[] { Model.Velocity(1, 1, 0.3), Models.Satellite() })
        {
            foreach (Filter filter in Check.EveryFilter(model))
            {
                for (int k = 0; k < 20 * extremes.Length; k++)
                {
                    Assert.IsTrue(filter.Update(extremes[k / 20]));
                    Check.Finite(filter);
                }

                for (int k = 0; k < 3100; k++)
                {
                    Assert.IsTrue(filter.Update(k < 3000 ? double.NaN : 42));
                }

                Check.Near(42, filter.State[0], 1e-3);
            }
        }
    }

    [TestMethod]
    public void AnOverflowIsReportedAndLeavesTheLastGoodState()
    {
        for (int n = 1; n <= 3; n += 2)
        {
            var h = new Matrix(1, n);
            h[0, 0] = 1;
            foreach (Filter filter in Check.EveryFilter(new Model(Matrix.Identity(n, 1000), null, h, Matrix.Identity(1),
                Matrix.Identity(1))))
            {
                filter.Update(1);
                double last = filter.State[0];
                for (int k = 0; k < 200 && filter.Predict(); k++)
                {
                    last = filter.State[0];
                }

                Assert.Contains("overflowed", filter.Failure ?? "no failure");
                Assert.AreEqual(last, filter.State[0]);
                Check.Finite(filter);
                Assert.IsTrue(filter.Update(7));
                Assert.AreEqual(7.0, filter.State[0]);
            }
        }
    }
}
