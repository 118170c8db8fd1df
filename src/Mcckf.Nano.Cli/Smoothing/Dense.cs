using System.Runtime.CompilerServices;

namespace Mcckf.Nano.Cli.Smoothing;

/// <summary>Algebra on small matrices, stored row by row. It allocates nothing, because it runs many times for each sample.</summary>
internal static class Dense
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>y += scale · x, for the length of x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(Span<double> y, double scale, ReadOnlySpan<double> x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            y[i] += scale * x[i];
        }
    }

    /// <summary>x = F x + push, and P = F P Fᵀ. The scratch holds n² + n numbers.</summary>
    public static void Propagate(double[] x, double[] p, double[] f, double[] push, double[] scratch)
    {
        int n = x.Length;
        for (int i = 0; i < n; i++)
        {
            scratch[i] = push[i] + Dot(x, f.AsSpan(i * n));
        }

        for (int i = 0; i < n; i++)
        {
            x[i] = scratch[i];
        }

        for (int i = 0; i < n; i++)
        {
            ReadOnlySpan<double> row = f.AsSpan(i * n, n);
            for (int j = 0; j < n; j++)
            {
                scratch[j] = Dot(row, p.AsSpan(j * n));
            }

            for (int j = 0; j <= i; j++)
            {
                scratch[n + i * n + j] = Dot(f.AsSpan(j * n, n), scratch);
            }
        }

        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                p[i * n + j] = p[j * n + i] = scratch[n + i * n + j];
            }
        }
    }

    /// <summary>
    /// Writes vectors, one after another, whose outer products sum to a covariance that may be singular, and returns their count.
    /// This is Cholesky's method, which takes next the state with the largest share of its variance left.
    /// </summary>
    public static int Factor(double[] covariance, int n, Span<double> vectors)
    {
        Span<double> left = stackalloc double[n];
        for (int i = 0; i < n; i++)
        {
            left[i] = covariance[i * n + i];
        }

        for (int rank = 0; ; rank++)
        {
            (int pivot, double most) = (-1, 1e-14);
            for (int i = 0; i < n; i++)
            {
                double share = left[i] > 0 ? left[i] / covariance[i * n + i] : 0;
                (pivot, most) = share > most ? (i, share) : (pivot, most);
            }

            if (pivot < 0)
            {
                return rank;
            }

            Span<double> vector = vectors.Slice(rank * n, n);
            covariance.AsSpan(pivot * n, n).CopyTo(vector);
            for (int earlier = 0; earlier < rank; earlier++)
            {
                Add(vector, -vectors[earlier * n + pivot], vectors.Slice(earlier * n, n));
            }

            double root = Sqrt(left[pivot]);
            for (int i = 0; i < n; i++)
            {
                vector[i] = left[i] > 0 ? vector[i] / root : 0;
                left[i] = i == pivot ? 0 : left[i] - vector[i] * vector[i];
            }
        }
    }

    /// <summary>
    /// Adds one equation to a least-squares problem that is kept as an upper triangle, by Givens rotations. The last number of the
    /// equation, and of each row of the triangle, is its right-hand side. The equation is used up.
    /// </summary>
    public static void Absorb(Span<double> triangle, Span<double> equation)
    {
        for (int i = 0, width = equation.Length; i < width - 1; i++)
        {
            if (equation[i] != 0)
            {
                Span<double> row = triangle.Slice(i * width, width);
                double length = Sqrt(row[i] * row[i] + equation[i] * equation[i]);
                length = length is > 1e-150 and < 1e150 ? length : double.Hypot(row[i], equation[i]);
                double cos = row[i] / length, sin = equation[i] / length;
                for (int j = i; j < width; j++)
                {
                    (row[j], equation[j]) = (cos * row[j] + sin * equation[j], cos * equation[j] - sin * row[j]);
                }
            }
        }
    }
}
