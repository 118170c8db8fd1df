using System.Text.RegularExpressions;
using MathNet.Numerics.Statistics;

namespace Mcckf.Nano.Desktop.Tests;

/// <summary>An example that comes with a log runs as its comment says, and beats its sensor's noise by the log's truth column.</summary>
[TestClass]
public class ExampleTests
{
    [TestMethod]
    [DataRow("radio-thermometer", "value", "truth", 0.15)]
    [DataRow("rocket", "value", "truth", 1)]
    [DataRow("heater", "x1", "truth", 1)]
    [DataRow("two-sensors", "value", "truth", 0.3)]
    [DataRow("uwb-tag", "value1", "truth1", 0.1)]
    [DataRow("uwb-tag", "value2", "truth2", 0.1)]
    [DataRow("smoothed-sensor", "value", "truth", 0.5)]
    public void TheCommandInItsCommentRuns(string name, string state, string truth, double noise)
    {
        string command =
            Regex.Match(File.ReadAllText(Repository.File($"examples/{name}.model")), @"mcckf (filter [^\r\n]*)").Groups[1].Value;
        Result result = Tool.Run([.. command.Split(' ').Select(word => word.StartsWith("examples/") ? Repository.File(word) : word)]);
        double[] right = new Result(0, File.ReadAllText(Repository.File($"examples/{name}.csv")), "").Column(truth);
        Assert.DoesNotContain("warning", result.Messages);
        Assert.IsLessThan(0.7 * noise, result.Column(state).Zip(right, (a, b) => a - b).Skip(20).RootMeanSquare());
    }
}
