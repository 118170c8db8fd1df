using MathNet.Numerics.LinearAlgebra;

namespace Mcckf.Nano.Desktop.Tests;

/// <summary>
/// The reference for the smoother: every state of a log as a linear function of the start and the process noises, which one dense
/// least-squares problem then finds.
/// </summary>
internal sealed class BatchSolution
{
    private const int MostUnknowns = 400;

    private readonly List<(Vector<double> Mean, Matrix<double> Map)> _rows = [];
    private readonly List<(Vector<double> Factors, double Value)> _equations = [];
    private Vector<double> _mean;
    private Matrix<double> _map;
    private int _unknowns;

    /// <summary>Starts from x0 with covariance P0, or from a wholly unknown state if P0 is null.</summary>
    public BatchSolution(double[] x0, Matrix<double> p0)
    {
        (_mean, _map) = (CreateVector.DenseOfArray(x0), CreateMatrix.Dense<double>(x0.Length, MostUnknowns));
        if (p0 != null)
        {
            AddNoise(p0);
            return;
        }

        _map.SetSubMatrix(0, 0, CreateMatrix.DenseIdentity<double>(_unknowns = x0.Length));
    }

    public void Move(Matrix<double> f, Matrix<double> q, Vector<double> push = null)
    {
        (_mean, _map) = (f * _mean + (push ?? 0 * _mean), f * _map);
        AddNoise(q);
    }

    /// <summary>Adds a row, with NaN for a missing reading.</summary>
    public void Read(Matrix<double> h, Matrix<double> r, double[] y)
    {
        _rows.Add((_mean, _map.Clone()));
        int[] seen = [.. Enumerable.Range(0, y.Length).Where(c => !double.IsNaN(y[c]))];
        if (seen.Length > 0)
        {
            Matrix<double> whiten = CreateMatrix.Dense(seen.Length, seen.Length, (i, j) => r[seen[i], seen[j]]).Cholesky().Factor.Inverse();
            Matrix<double> own = CreateMatrix.DenseOfRowVectors(seen.Select(c => h.Row(c)));
            Vector<double> errors = CreateVector.DenseOfEnumerable(seen.Select(c => y[c])) - own * _mean;
            _equations.AddRange((whiten * own * _map).EnumerateRows().Zip(whiten * errors));
        }
    }

    /// <summary>Holds the first states of each row, and their deviations, to the solution, within 1e-8 of their size.</summary>
    public void AssertEquals(Result result, string[] states, string context)
    {
        var qr = CreateMatrix.DenseOfRowVectors(_equations.Select(equation => equation.Factors.SubVector(0, _unknowns))).QR();
        Vector<double> best = qr.Solve(CreateVector.DenseOfEnumerable(_equations.Select(equation => equation.Value)));
        Matrix<double> root = qr.R.Inverse();
        foreach ((int i, string name) in states.Index())
        {
            double[] values = result.Column(name), deviations = result.Column("sd_" + name);
            Assert.HasCount(_rows.Count, values, context);
            foreach ((int k, (Vector<double> mean, Matrix<double> map)) in _rows.Index())
            {
                Vector<double> row = map.Row(i, 0, _unknowns);
                double value = mean[i] + row * best, deviation = (row * root).L2Norm();
                Assert.AreEqual(value, values[k], 1e-8 * (1 + double.Abs(value)), $"{context}: {name} in row {k}");
                Assert.AreEqual(deviation, deviations[k], 1e-8 * (1 + deviation), $"{context}: sd_{name} in row {k}");
            }
        }
    }

    private void AddNoise(Matrix<double> covariance)
    {
        var svd = covariance.Svd();
        for (int j = 0; j < svd.S.Count && svd.S[j] > 1e-14 * svd.S[0]; j++)
        {
            _equations.Add((CreateVector.Dense(MostUnknowns, i => i == _unknowns ? 1.0 : 0), 0));
            _map.SetColumn(_unknowns++, svd.U.Column(j) * double.Sqrt(svd.S[j]));
        }
    }
}
