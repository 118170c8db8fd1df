namespace Mcckf.Nano.Tests;

[TestClass]
public class RobustTests
{
    private delegate double Signal(int step);

    private static Model[] CalmModels => new[]
    {
        Model.Level(1, 1, 0.01), Model.Velocity(1, 1, 1e-4), Model.Velocity(1, 1, 0.03), Model.Acceleration(1, 1, 1e-5),
    };

    [TestMethod]
    public void AStepIsFollowedWithinEightSamples()
    {
        foreach (Model model in CalmModels)
        {
            foreach (double size in new[] { 7, -30, 1e9 })
            {
                Check.Near(0, WorstError(new RobustFilter(model), k => k < 400 ? 0 : size, _ => 0, 407, 450), 2.5, "step " + size);
            }
        }
    }

    [TestMethod]
    public void ANewSlopeIsFollowedWithinTwentyFiveSamples()
    {
        foreach (double slope in new[] { 0.3, -1, 50 })
        {
            var filter = new RobustFilter(Model.Velocity(1, 1, 1e-4));
            Check.Near(0, WorstError(filter, k => k < 2000 ? 0 : slope * (k - 2000), _ => 0, 2025, 2060), 2, "slope " + slope);
            Check.Near(slope, filter.State[1], 0.05);
        }
    }

    [TestMethod]
    public void ABurstShorterThanThePatienceIsIgnored()
    {
        foreach (Model model in CalmModels)
        {
            foreach (int patience in new[] { 2, 5, 12 })
            {
                var filter = new RobustFilter(model, patience);
                Check.Near(0, WorstError(filter, _ => 0, k => k > 150 && k % 100 < patience - 1 ? 40 : 0, 100, 350), 2);
                Assert.AreEqual(0, filter.Jumps);
            }
        }
    }

    [TestMethod]
    public void ALongBurstThatDoesNotAgreeIsIgnoredToo()
    {
        var garbage = new Noise(9);
        Check.Near(0, WorstError(new RobustFilter(Model.Level(1, 1, 0.01)), _ => 0, k => k >= 100 && k < 160 ? 10 * garbage.Spike(1) : 0,
            50, 200), 1);
    }

    [TestMethod]
    public void ASignalThatTheModelCannotExplainIsStillFollowed()
    {
        Check.Near(0, WorstError(new RobustFilter(Model.Level(1, 1, 0.01)), k => k < 100 ? 0 : 20 * (k - 100), _ => 0, 112,
            150), 4, "ramp");
        Check.Near(0, WorstError(new RobustFilter(Model.Velocity(1, 1, 0.001)), k => k < 100 ? 0 : 10 * (k - 100) * (k - 100), _ => 0, 115,
            150), 4, "curve");
    }

    [TestMethod]
    public void AnOutlierAmongTheFirstSamplesShowsInItsOwnRowOnly()
    {
        foreach (Model model in CalmModels)
        {
            for (int at = 0; at < 5; at++)
            {
                int bad = at;
                Check.Near(0, WorstError(new RobustFilter(model), _ => 500, k => k == bad ? 1e6 : 0, at + 1, 30), 4, "outlier at " + at);
            }
        }
    }

    [TestMethod]
    public void AWildChannelCostsTheOtherNothing()
    {
        RobustFilter pair = new(Model.Velocity(1, 1, 0.1, channels: 2)), single = new(Model.Velocity(1, 1, 0.1));
        var noise = new Noise(3);
        for (int k = 0; k < 300; k++)
        {
            double y = k + noise.Normal() + noise.Spike(0.1);
            pair.Update(new[] { 1e4 * noise.Spike(0.7), y });
            single.Update(y);
            Assert.AreEqual(single.State[0], pair.State[2]);
            Assert.AreEqual(single.Weights[0], pair.Weights[1]);
        }
    }

    [TestMethod]
    public void OfTwoSensorsOnOneStateTheStuckOneIsOutvoted()
    {
        Matrix one = Matrix.Identity(1);
        var filter = new RobustFilter(new Model(one, null, new Matrix(2, 1, 1, 1), Matrix.Identity(1, 1e-4), one));
        var noise = new Noise(5);
        for (int k = 0; k < 400; k++)
        {
            double truth = k < 300 ? 0 : 50;
            filter.Update(new[] { k < 50 ? noise.Normal() : -80, truth + noise.Normal() + (k > 20 && k < 290 ? noise.Spike(0.1) : 0) });
            Check.Near(truth, filter.State[0], k < 10 || (k >= 300 && k < 307) ? 51 : 1.5, "step " + k);
        }
    }

    [TestMethod]
    public void ASlowSensorsJumpIsFollowedBesideAFastOne()
    {
        // Position at a tenth of the rate of speed.
        Model velocity = Model.Velocity(1, 1, 0.01);
        var filter = new RobustFilter(new Model(velocity.F, velocity.G, Matrix.Identity(2), velocity.Q, Matrix.Diagonal(1, 0.01)));
        var noise = new Noise(6);
        for (int k = 0; k < 380; k++)
        {
            filter.Update(new[] { k % 10 != 0 ? double.NaN : 2 * k + (k < 300 ? 0 : 100) + noise.Normal(), 2 + 0.1 * noise.Normal() });
        }

        Check.Near(2 * 379 + 100, filter.State[0], 2);
        Assert.AreEqual(1, filter.Jumps);
    }

    // The largest error from one step up to another, with noise of deviation 1.
    private static double WorstError(Filter filter, Signal truth, Signal outliers, int from, int to)
    {
        var noise = new Noise(1);
        double worst = 0;
        for (int k = 0; k < to; k++)
        {
            Assert.IsTrue(filter.Update(truth(k) + noise.Normal() + outliers(k)));
            double error = Scalar.Abs(filter.State[0] - truth(k));
            worst = k >= from && worst < error ? error : worst;
        }

        return worst;
    }
}
