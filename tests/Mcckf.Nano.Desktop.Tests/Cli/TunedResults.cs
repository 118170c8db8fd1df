using System.Text.RegularExpressions;
using MathNet.Numerics.Statistics;

namespace Mcckf.Nano.Desktop.Tests;

/// <summary>Figures from a run of <c>mcckf filter</c> that tuned itself.</summary>
internal static class TunedResults
{
    // A filter needs a few rows to start.
    private const int Unscored = 20;

    /// <summary>The value that the tool said it chose for a key.</summary>
    public static double Chosen(this Result result, string key) =>
        double.Parse(Regex.Match(result.Succeeds().Says($"{key} = ").Messages, $"tuned on .*{key} = ([^ ,\r\n]+)").Groups[1].Value);

    public static double Rmse(this Result result, double[] truth) =>
        result.Column("value").Zip(truth, (value, right) => value - right).Skip(Unscored).RootMeanSquare();

    /// <summary>The share of rows where the truth is within two deviations of the estimate.</summary>
    public static double Coverage(this Result result, double[] truth) => result.Column("value").Zip(result.Column("sd_value"), truth)
        .Skip(Unscored).Average(row => double.Abs(row.First - row.Third) <= 2 * row.Second ? 1 : 0);
}
