using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Reports;

namespace Mcckf.Nano.Benchmarks;

/// <summary>The satellite's step on .NET, over the 60 samples in which its recursion is still running.</summary>
[InProcess]
[MemoryDiagnoser]
public class DesktopStep
{
    private const int Steps = 60;

    private static readonly Model Satellite = Models.Satellite();
    private static readonly double[][] Samples = Models.Simulate(Satellite, Steps, new Noise(1));

    private readonly double[] _weights = [Filter.PaperLambda];
    private readonly ChandrasekharFilter _product = new(Satellite);
    private readonly TextbookFilter _textbook = new(Satellite);

    public static bool Report(Summary summary)
    {
        double[] times = [.. summary.Reports.Select(report => report.ResultStatistics.Mean)];
        Console.WriteLine($"against the textbook filter: {times[1] / times[0]:F1}\nagainst Math.NET: {times[2] / times[0]:F1}");
        var step = new DesktopStep();
        return double.Abs(step.Product() - step.Textbook()) + double.Abs(step.Product() - step.MathNet()) < 1e-9;
    }

    // The reset and the first factorisation are timed too.
    [Benchmark(Baseline = true, OperationsPerInvoke = Steps)]
    public double Product()
    {
        _product.Reset();
        foreach (double[] sample in Samples)
        {
            _product.Update(sample[0]);
        }

        return _product.State[0];
    }

    [Benchmark(OperationsPerInvoke = Steps)]
    public double Textbook()
    {
        Array.Clear(_textbook.P);
        Array.Clear(_textbook.Predicted);
        foreach (double[] sample in Samples)
        {
            _textbook.Update(sample[0], Filter.PaperLambda);
        }

        return _textbook.State[0];
    }

    [Benchmark(OperationsPerInvoke = Steps)]
    public double MathNet()
    {
        var filter = new ReferenceFilter(Satellite);
        foreach (double[] sample in Samples)
        {
            filter.Update(sample, _weights);
        }

        return filter.State[0];
    }
}
