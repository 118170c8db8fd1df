using MathNet.Numerics.LinearAlgebra;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Mcckf.Nano.Desktop.Tests;

/// <summary>A preset as the differential equation dx = (A x + B u) dt + noise of density D, discretised by Van Loan's method.</summary>
internal sealed class ContinuousModel
{
    private readonly Dense _a, _density, _b;

    public ContinuousModel(Preset preset, double dt, double drift, double frequency, int axes, double memory, Model model)
    {
        int n = model.States, order = model.SignalStates / axes;
        double d = drift * drift * dt, omega = double.Tau * frequency;
        (_a, _density, _b) = (Dense.Build.Dense(n, n), Dense.Build.Dense(n, n), Dense.Build.Dense(n, 1));
        (double[,] a, double[,] noise) = preset switch
        {
            Preset.Level => (new double[,] { { 0 } }, new double[,] { { 1 } }),
            Preset.Velocity => (new double[,] { { 0, 1 }, { 0, 0 } }, new double[,] { { 0 }, { 1 } }),
            Preset.Acceleration => (new double[,] { { 0, 1, 0 }, { 0, 0, 1 }, { 0, 0, 0 } }, new double[,] { { 0 }, { 0 }, { 1 } }),
            Preset.Altitude => (new double[,] { { 0, 1, 0 }, { 0, 0, -1 }, { 0, 0, 0 } },
                new[,] { { 0, 0 }, { 1, 0 }, { 0, 0.1 / double.Sqrt(dt) } }),
            _ => (new[,] { { 0, 1, 0 }, { 0, 0, 1 }, { 0, -omega * omega, 0 } },
                new[,] { { 1, 1, 0 }, { 0, 0, omega }, { 0, -omega * omega, 0 } }),
        };
        Dense g = Dense.Build.DenseOfArray(noise);
        for (int at = 0; at < model.SignalStates; at += order)
        {
            _a.SetSubMatrix(at, at, Dense.Build.DenseOfArray(a));
            _density.SetSubMatrix(at, at, d * g.TransposeAndMultiply(g));
        }

        for (int i = model.SignalStates; i < n; i++)
        {
            _a[i, i] = -1 / memory;
            _density[i, i] = 2 * model.P0[i, i] / memory;
        }

        _b[preset == Preset.Altitude ? 1 : 0, 0] = 1;
    }

    public (Dense F, Dense Q, Dense B) Over(double t)
    {
        // The series serve a short interval, which is then doubled.
        int n = _a.RowCount, doublings = t < 0.01 ? 0 : (int)double.Ceiling(double.Log2(t / 0.01));
        t /= double.Pow(2, doublings);
        Dense both = Exp(t * Dense.Build.DenseOfMatrixArray(new[,] { { -_a, _density }, { 0 * _a, _a.Transpose() } }));
        Dense f = both.SubMatrix(n, n, n, n).Transpose(), q = f * both.SubMatrix(0, n, n, n);
        Dense b = Exp(t * _a.Append(_b).Stack(Dense.Build.Dense(1, n + 1))).SubMatrix(0, n, n, 1);
        for (; doublings > 0; doublings--)
        {
            (f, q, b) = (f * f, (f * q).TransposeAndMultiply(f) + q, f * b + b);
        }

        return (f, q, b);
    }

    private static Dense Exp(Dense a)
    {
        Dense sum = CreateMatrix.DenseIdentity<double>(a.RowCount), term = sum;
        for (int k = 1; k < 16; k++)
        {
            sum += term = term * a / k;
        }

        return sum;
    }
}
