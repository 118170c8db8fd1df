using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Mcckf.Nano.Desktop.Tests;

/// <summary>Public recordings of real sensors, in the folder that MCCKF_RECORDINGS names. docs/figures.md credits them.</summary>
[TestClass]
public class RecordingTests
{
    [TestMethod]
    [DataRow("--set model=velocity --set dt=0.1 --set noise=0.1 --set drift=1", 0.18)]
    [DataRow("", 0.19)]
    public void TheUwbRangeIsAsGoodAsWithoutItsOutliers(string model, double limit)
    {
        double[][] truth = Table("uwb_truth_rtk.csv"), ranges = Table("uwb_range_nlos.csv");
        double[] estimates = Filter("uwb_range_nlos.csv", "--column field.distanceFromTag --time %time " + model).Column("value");
        var position = Enumerable.Range(1, 3)
            .Select(axis => Interpolate.Linear(truth.Select(row => row[0]), truth.Select(row => row[axis]))).ToArray();
        double error = ranges.Zip(estimates).Where(pair => pair.First[0] > truth[0][0] && pair.First[0] < truth[^1][0])
            .Select(pair => pair.Second - Distance.Euclidean(pair.First[3..6],
            [.. position.Select((axis, i) => axis.Interpolate(pair.First[0]) + (i == 2 ? 1 : 0))]))
            .RootMeanSquare();
        Console.WriteLine($"RMSE {error:F3} m");
        Assert.IsLessThanOrEqualTo(limit, error);
    }

    [TestMethod]
    public void TheWellLogsStepsAreFollowedAndItsShortSpikesAreNot()
    {
        Result result = Filter("well_log.txt", "");
        double[] y = result.Column("y"), value = result.Column("value");
        foreach (int row in (int[])[1082, 1540, 1695, 1878, 2420, 2480, 2603, 356, 717, 1429, 3491, 3887])
        {
            Assert.AreEqual(y[row..(row + 25)].Median(), value[row], 6000, $"row {row}");
        }
    }

    [TestMethod]
    public void TheTidesGapsAndOutliersAreFound()
    {
        double[] weights = Filter("tide_ultrasonic.csv", "").Says("dt = 360", "5 gaps").Column("weight");
        Assert.IsLessThan(0.1, weights[3070] + weights[3824]);
    }

    [TestMethod]
    public void TheRocketsShortRowsAreRead()
    {
        Assert.HasCount(611, Filter("rocket_baro_juno3.csv", "--column altitude --set filter=chandrasekhar2").Column("value"));
        Assert.AreEqual(3100, Filter("rocket_baro_juno3.csv", "--column altitude").Column("value")[^1], 100);
    }

    private static Result Filter(string name, string options) => Tool.Run("filter - " + options, File.ReadAllBytes(Find(name)));

    private static double[][] Table(string name) =>
        [.. File.ReadLines(Find(name)).Skip(1).Select(line => line.Split(',').Select(double.Parse).ToArray())];

    private static string Find(string name)
    {
        string folder = Environment.GetEnvironmentVariable("MCCKF_RECORDINGS");
        if (string.IsNullOrEmpty(folder))
        {
            Assert.Inconclusive("MCCKF_RECORDINGS is not set");
        }

        return Path.Combine(folder, name);
    }
}
