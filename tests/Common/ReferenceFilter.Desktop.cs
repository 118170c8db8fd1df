using MathNet.Numerics.LinearAlgebra;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Mcckf.Nano.Testing;

/// <summary>The IMCC-KF and the MCC-KF as the paper writes them, on Math.NET: it shares no arithmetic with the product.</summary>
internal sealed class ReferenceFilter(Model model, bool joseph = false)
{
    private readonly Dense _f = From(model.F), _h = From(model.H), _r = From(model.R);
    private readonly Dense _b = model.B == null ? null : From(model.B);
    private readonly Dense _gqgt = From(model.G) * From(model.Q) * From(model.G).Transpose();

    public Vector<double> State { get; private set; }

    public Vector<double> Predicted { get; private set; } = Vector<double>.Build.DenseOfArray(model.X0 ?? new double[model.States]);

    public Dense FilteredP { get; private set; }

    public Dense P { get; private set; } = From(model.P0);

    public static Dense From(Math.Matrix matrix) => Dense.Build.Dense(matrix.Rows, matrix.Columns, (i, j) => matrix[i, j]);

    /// <summary>The inputs that the predictions use.</summary>
    public Vector<double> Inputs { get; } = Vector<double>.Build.Dense(model.Inputs);

    /// <summary>Makes the last prediction again: with the inputs as they are now, and with other matrices if they are given.</summary>
    public void Predict(Dense f = null, Dense q = null, Dense b = null)
    {
        f ??= _f;
        Predicted = _b == null ? f * State : f * State + (b ?? _b) * Inputs;
        P = (f * FilteredP).TransposeAndMultiply(f) + (q ?? _gqgt);
    }

    /// <summary>A channel with weight λ is a channel whose row of H and whose innovation are scaled by √λ.</summary>
    public void Update(double[] sample, double[] weights)
    {
        int[] used = [.. Enumerable.Range(0, sample.Length).Where(c => weights[c] > 0)];
        State = Predicted;
        FilteredP = P;
        if (used.Length > 0)
        {
            var h = Dense.Build.Dense(used.Length, model.States, (c, j) => double.Sqrt(weights[used[c]]) * _h[used[c], j]);
            var r = Dense.Build.Dense(used.Length, used.Length, (c, d) => _r[used[c], used[d]]);
            var y = Vector<double>.Build.Dense(used.Length, c => double.Sqrt(weights[used[c]]) * sample[used[c]]);
            Dense k = P.TransposeAndMultiply(h) * ((h * P).TransposeAndMultiply(h) + r).Inverse();
            Dense a = Dense.Build.DenseIdentity(model.States) - k * h;
            State = Predicted + k * (y - h * Predicted);
            FilteredP = (a * P).TransposeAndMultiply(a) + (joseph ? weights[used[0]] : 1) * (k * r).TransposeAndMultiply(k);
        }

        Predict();
    }
}
