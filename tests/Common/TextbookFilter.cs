namespace Mcckf.Nano.Testing;

/// <summary>
/// The baseline of the benchmarks, and a reference for the tests on nanoCLR: the textbook Riccati IMCC-KF, on flat
/// arrays, with general loops and no allocation. It takes several channels one at a time, which spares it an inverse.
/// </summary>
internal sealed class TextbookFilter
{
    public readonly double[] State, Predicted, P;

    private readonly int _n;
    private readonly double _r;
    private readonly double[] _h, _noises, _pht, _fp;
    private double[] _f, _gqgt;

    public TextbookFilter(Model model)
    {
        int n = _n = model.States;
        _r = model.R[0, 0];
        _noises = Flat(model.R);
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

    public void Update(double[] sample, double[] weights)
    {
        // All but the first channel, which goes last, with the prediction.
        double[] h = _h, p = P, pht = _pht, x = Predicted;
        for (int n = _n, m = sample.Length, c = 1; c < m; c++)
        {
            double e = sample[c], s = 0;
            for (int i = 0, first = c * n; i < n; i++)
            {
                double sum = 0;
                for (int j = 0, row = i * n; j < n; j++)
                {
                    sum += p[row + j] * h[first + j];
                }

                pht[i] = sum;
                s += h[first + i] * sum;
                e -= h[first + i] * x[i];
            }

            double w = weights[c] / (_noises[c * m + c] + weights[c] * s);
            for (int i = 0; i < n; i++)
            {
                double gain = w * pht[i];
                x[i] += gain * e;
                for (int j = 0, row = i * n; j < n; j++)
                {
                    p[row + j] -= gain * pht[j];
                }
            }
        }

        Update(sample[0], weights[0]);
    }

    /// <summary>Makes the next prediction one over this many seconds.</summary>
    public void Retime(Model model, double elapsed)
    {
        Matrix f = new(_n, _n), q = new(_n, _n);
        model.Discretise(elapsed, f, q, null);
        _f = Flat(f);
        _gqgt = Flat(q);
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
