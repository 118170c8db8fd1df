using MathNet.Numerics.LinearAlgebra;
using static Mcckf.Nano.Testing.ReferenceFilter;

namespace Mcckf.Nano.Desktop.Tests;

/// <summary>With fixed weights, <c>estimate = smoothed</c> is the least-squares solution for the whole log.</summary>
[TestClass]
public class ExactSmoothingTests
{
    private const string Kalman = "filter - --set estimate=smoothed --set filter=kalman ";

    [TestMethod]
    [DataRow("kalman", 1.0, 60)]
    [DataRow("imcc", 0.4, 6)]
    [DataRow("mcc", 0.4, 6)]
    [DataRow("chandrasekhar1", 0.4, 6)]
    [DataRow("chandrasekhar2", 0.4, 6)]
    public void RandomModelsWithInputsAndGapsMatchTheBatchSolution(string filter, double lambda, int seeds)
    {
        for (int seed = 1; seed <= seeds; seed++)
        {
            var noise = new Noise(seed);
            Model model = RandomModels.Create(seed);
            Matrix<double> f = From(model.F), q = From(model.G) * From(model.Q) * From(model.G).Transpose();
            Matrix<double> b = From(Models.Random(model.States, 1, noise));
            var batch = new BatchSolution(model.X0, From(model.P0));
            List<string> lines = [$"time,u,{string.Join(',', Enumerable.Range(0, model.Channels).Select(c => $"y{c}"))}"];
            double held = 0;
            foreach ((int k, double[] y) in RandomModels.Samples(model, seed, 40, missing: 0.15).Index())
            {
                bool gap = k is 9 or (>= 20 and < 25);
                double input = gap || k % 6 == 3 ? double.NaN : held = noise.Normal();
                if (k > 0)
                {
                    batch.Move(f, q, b.Column(0) * held);
                }

                if (!gap)
                {
                    batch.Read(From(model.H), From(model.R) / lambda, y);
                    lines.Add($"{k},{input},{string.Join(',', y)}");
                }
            }

            string[] settings =
            [
                $"F={Text(f)}", $"G={Text(From(model.G))}", $"Q={Text(From(model.Q))}", $"H={Text(From(model.H))}", $"B={Text(b)}",
                $"R={Text(From(model.R))}", $"P0={Text(From(model.P0))}", $"x0={string.Join(' ', model.X0)}", "dt=1",
                $"filter={filter}", $"lambda={lambda}", "estimate=smoothed",
            ];
            string[] arguments = ["filter", "-", "--time", "time", "--input", "u", .. settings.SelectMany(each => new[] { "--set", each }),
                .. Enumerable.Range(0, model.Channels).SelectMany(c => new[] { "--column", $"y{c}" })];
            batch.AssertEquals(Tool.Run(arguments, FakeDevice.Encode(Tool.Lines(lines))),
                [.. Enumerable.Range(1, model.States).Select(i => $"x{i}")], $"seed {seed}");
        }
    }

    [TestMethod]
    [DataRow(0.0)]
    [DataRow(1e6)]
    public void TwoSensorsAtTheirOwnTimesMatchItFromAnUnknownStart(double offset)
    {
        const double Density = 0.7 * 0.7 * 0.1;
        for (int seed = 1; seed <= 10; seed++)
        {
            var noise = new Noise(seed);
            var batch = new BatchSolution([offset, 0], null);
            List<string> lines = ["time,a,b"];
            double time = 0;
            for (int k = 0; k < 60; k++)
            {
                double t = k == 0 || k % 7 == 3 ? 0 : k == 30 ? 512 : double.Ceiling(256 * noise.Uniform()) / 1024;
                double Read(bool missing) => missing ? double.NaN : offset + noise.Normal();
                double[] y = [Read(k < 2 || k % 5 == 0), Read(k % 3 == 0)];
                batch.Move(Rows([1, t], [0, 1]), Density * Rows([t * t * t / 3, t * t / 2], [t * t / 2, t]));
                batch.Read(Rows([1, 0], [1, 0]), Rows([0.25, 0], [0, 2.25]), y);
                lines.Add($"{time += t},{y[0]},{y[1]}");
            }

            Result result = Tool.Run(Kalman + "--set model=velocity --set sensors=2 --set noise=0.5,1.5 --set drift=0.7 --set dt=0.1 "
                + "--set timing=stamped", Tool.Lines(lines));
            batch.AssertEquals(result, ["value", "rate"], $"seed {seed}");
        }
    }

    [TestMethod]
    public void ASensorWithMemoryMatchesIt()
    {
        var noise = new Noise(1);
        double kept = double.Exp(-1 / 4.0), white = 0.1 * (1 - kept * kept), correlated = 1 - white;
        double[] readings = [.. Enumerable.Range(0, 80).Select(_ => noise.Normal())];
        var batch = new BatchSolution([0, 0], Rows([9, 0], [0, correlated]));
        foreach (double y in readings)
        {
            batch.Read(Rows([1, 1]), Rows([white]), [y]);
            batch.Move(Rows([1, 0], [0, kept]), Rows([0.04, 0], [0, correlated * (1 - kept * kept)]));
        }

        Result result = Tool.Run(Kalman + "--set model=level --set noise=1 --set drift=0.2 --set memory=4 --set dt=1 --set P0=9",
            Tool.Lines(readings));
        batch.AssertEquals(result, ["value"], "memory");
    }

    [TestMethod]
    public void WithoutDriftItIsTheRegressionLineOfALongLog()
    {
        var noise = new Noise(2);
        double[] steps = [.. Enumerable.Range(0, 20000).Select(k => (double)k)], y = [.. steps.Select(k => 300 - 0.2 * k + noise.Normal())];
        (double intercept, double slope) = MathNet.Numerics.Fit.Line(steps, y);
        double[] values = Tool.Run(Kalman + "--set model=velocity --set noise=1 --set drift=0", Tool.Lines(y)).Column("value");
        Assert.IsLessThan(1e-8, values.Select((value, k) => double.Abs(value - intercept - slope * k)).Max());
    }

    [TestMethod]
    [DataRow("--set model=acceleration --set noise=1 --set drift=0.01 --set timing=stamped", 1e5)]
    [DataRow("--set model=acceleration --set noise=1 --set drift=0.01 --set timing=stamped", 1e9)]
    [DataRow("--set model=velocity --set noise=1 --set drift=0.1 --set timing=periodic", 1e9)]
    [DataRow("--set F=1.01 --set H=1 --set Q=1 --set R=1", 1e7)]
    public void NothingCarriesOverAVeryLongGap(string model, double gap)
    {
        var noise = new Noise(3);
        string[] lines = [.. Enumerable.Range(0, 200).Select(k => $"{k + (k < 100 ? 0 : gap)},{(k < 100 ? 5 : -20) + noise.Normal()}")];
        double[] Smooth(string[] rows) =>
            Tool.Run($"{Kalman}--time 1 --set dt=1 {model}", Tool.Lines(rows)).Column(model.Contains("F=") ? "x1" : "value");
        double[] apart = [.. Smooth(lines[..100]), .. Smooth(lines[100..])];
        Assert.IsLessThan(1e-3, Smooth(lines).Zip(apart, (a, b) => double.Abs(a - b)).Max());
    }

    [TestMethod]
    public void AnUnstableModelWithoutProcessNoiseStaysOnItsReadings()
    {
        // An input holds x(k) = 1.5 x(k−1) + u at 2.
        var noise = new Noise(4);
        string log = Tool.Lines(Enumerable.Range(0, 3000).Select(_ => $"{2 + noise.Normal()},-1"));
        double[] values = Tool.Run(Kalman + "--set F=1.5 --set B=1 --set H=1 --set Q=0 --set R=1", log).Column("x1");
        Assert.IsLessThan(1e-8, values[..^100].Max(value => double.Abs(value - 2)));
    }

    private static Matrix<double> Rows(params double[][] rows) => CreateMatrix.DenseOfRowArrays(rows);

    private static string Text(Matrix<double> matrix) => string.Join("; ", matrix.ToRowArrays().Select(row => string.Join(' ', row)));
}
