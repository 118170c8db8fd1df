namespace Mcckf.Nano.Testing;

/// <summary>
/// The baseline of the benchmarks, and a reference for the tests on nanoCLR: the textbook Riccati IMCC-KF with one
/// channel, on flat arrays, with general loops and no allocation.
/// </summary>
internal sealed class TextbookFilter
{
    public readonly double[] State, Predicted, P;

    private readonly int _n;
    private readonly double _r;
    private readonly double[] _f, _h, _gqgt, _pht, _fp;

    public TextbookFilter(Model model)
    {
        int n = _n = model.States;
        _r = model.R[0, 0];
        _f = Flat(model.F);
        _h = Flat(model.H);
        _gqgt = Flat(new Matrix(n, n).MultiplyTransposed(new Matrix(n, model.G.Columns).Multiply(model.G, model.Q), model.G));
        P = Flat(model.P0);
        Predicted = model.X0 == null ? new double[n] : Flat(new Matrix(1, n, model.X0));
        State = new double[n];
        _pht = new double[n];
        _fp = new double[n * n];
    }

    public void Update(double y, double lambda)
    {
        int n = _n;
        double[] f = _f, h = _h, p = P, pht = _pht, fp = _fp, x = Predicted, filtered = State, gqgt = _gqgt;
        double e = y, s = 0;
        for (int i = 0; i < n; i++)
        {
            double sum = 0;
            for (int j = 0, row = i * n; j < n; j++)
            {
                sum += p[row + j] * h[j];
            }

            pht[i] = sum;
            s += h[i] * sum;
            e -= h[i] * x[i];
        }

        double w = lambda / (_r + lambda * s);
        for (int i = 0; i < n; i++)
        {
            double gain = w * pht[i];
            filtered[i] = x[i] + gain * e;
            for (int j = 0, row = i * n; j < n; j++)
            {
                p[row + j] -= gain * pht[j];
            }
        }

        for (int i = 0; i < n; i++)
        {
            double next = 0;
            for (int j = 0, row = i * n; j < n; j++)
            {
                double sum = 0;
                for (int k = 0; k < n; k++)
                {
                    sum += f[row + k] * p[k * n + j];
                }

                fp[row + j] = sum;
                next += f[row + j] * filtered[j];
            }

            x[i] = next;
        }

        for (int i = 0; i < n; i++)
        {
            for (int j = 0, row = i * n; j < n; j++)
            {
                double sum = gqgt[row + j];
                for (int k = 0, other = j * n; k < n; k++)
                {
                    sum += fp[row + k] * f[other + k];
                }

                p[row + j] = sum;
            }
        }
    }

    private static double[] Flat(Matrix matrix)
    {
        double[] values = new double[matrix.Rows * matrix.Columns];
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = matrix[k / matrix.Columns, k % matrix.Columns];
        }

        return values;
    }
}
