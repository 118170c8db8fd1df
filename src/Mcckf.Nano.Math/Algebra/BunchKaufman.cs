using System;

namespace Mcckf.Nano.Math
{
    /// <summary>
    /// Factors a symmetric, possibly indefinite and singular matrix as A = L M Lᵀ, where L has as many columns as A has
    /// rank and M is block diagonal, with 1×1 and 2×2 blocks. Each Bunch-Kaufman pivot search starts from the largest
    /// entry that is left, which is what makes the factorisation reveal the rank.
    /// </summary>
    public sealed class BunchKaufman
    {
        // The square of Bunch and Kaufman's (1 + √17) / 8, since entries are compared by their squares.
        private const double Balance = 0.4100970508005519;

        private readonly double[] _inverseScale;
        private readonly int _size, _maxRank;

        /// <summary>Reserves room for matrices with <paramref name="size"/> rows and a rank up to <paramref name="maxRank"/>.</summary>
        public BunchKaufman(int size, int maxRank)
        {
            _size = size;
            _maxRank = maxRank;
            _inverseScale = new double[size];
            L = new Matrix(size, maxRank);
            M = new Matrix(maxRank, maxRank);
        }

        /// <summary>The rank α that the last factorisation found.</summary>
        public int Rank { get; private set; }

        /// <summary>The n×α factor: columns of a row-permuted, unit lower-triangular matrix.</summary>
        public Matrix L { get; }

        /// <summary>The α×α block-diagonal factor.</summary>
        public Matrix M { get; }

        /// <summary>Factors A, and leaves in it the remainder that was judged to be rounding.</summary>
        /// <param name="a">The symmetric matrix.</param>
        /// <param name="scale">The size of each state's variance, so that a state in small units keeps its rank.</param>
        /// <param name="tolerance">An entry below tolerance · √(scale[i] · scale[j]) counts as zero.</param>
        /// <returns>False if the rank exceeds the room reserved, or A is not finite.</returns>
        /// <exception cref="ArgumentException">The matrix or the scale has another size than was reserved.</exception>
        public bool TryFactor(Matrix a, double[] scale, double tolerance)
        {
            int n = _size;
            if (a.Rows != n || a.Columns != n || scale.Length != n)
            {
                throw new ArgumentException("the matrix and its scale must have " + n + " rows");
            }

            for (int i = 0; i < n; i++)
            {
                _inverseScale[i] = 1 / (Scalar.Abs(scale[i]) + 1e-290);
            }

            L.Reshape(n, _maxRank);
            M.SetIdentity(_maxRank, 0);
            for (Rank = 0; ;)
            {
                int at = FindLargest(a.Data), p = at / n, q = at % n;
                double largest = Size(a, p, q);
                if (largest <= tolerance * tolerance)
                {
                    Trim(L, n);
                    Trim(M, Rank);
                    return true;
                }

                if (Balance * largest <= Size(a, p, p))
                {
                    q = p;
                }
                else if (Balance * largest <= Size(a, q, q))
                {
                    p = q;
                }

                if (Rank + (p == q ? 1 : 2) > _maxRank || !Scalar.IsFinite(a[p, q]))
                {
                    return false;
                }

                Eliminate(a, p, q);
            }
        }

        /// <summary>Rewrites the factors so that M is diagonal, with entries +1 and −1.</summary>
        internal void ReduceToSigns()
        {
            for (int j = 0; j < Rank; j++)
            {
                if (j + 1 < Rank && M[j, j + 1] != 0)
                {
                    SplitBlock(j, j + 1);
                }

                double root = Scalar.Sqrt(Scalar.Abs(M[j, j]));
                M[j, j] = M[j, j] < 0 ? -1 : 1;
                for (int i = 0; i < _size; i++)
                {
                    L[i, j] *= root;
                }
            }
        }

        // A 2×2 pivot [a b; b c] has ac < b², and so b·(u vᵀ + v uᵀ) = b/2·((u+v)(u+v)ᵀ − (u−v)(u−v)ᵀ) for some u and v.
        private void SplitBlock(int j, int k)
        {
            double b = M[j, k], a = M[j, j] / b, c = M[k, k] / b;
            double s = 1 + Scalar.Sqrt(1 - a * c);

            // u and v are in the units of two different states, and must be of one size before they are added.
            double balance = Scalar.Sqrt(Norm(k) / Norm(j));
            for (int i = 0; i < _size; i++)
            {
                double u = (L[i, j] + c / s * L[i, k]) * balance, v = a / s * L[i, j] + L[i, k];
                L[i, j] = u + v;
                L[i, k] = u - v;
            }

            M[j, j] = b * s / (4 * balance);
            M[k, k] = -M[j, j];
            M[j, k] = M[k, j] = 0;
        }

        private double Norm(int column)
        {
            double sum = 0;
            for (int i = 0; i < _size; i++)
            {
                sum += L[i, column] * _inverseScale[i] * L[i, column];
            }

            return sum;
        }

        // Takes the pivot block on rows p and q, which is 1×1 when they are equal, out of A and into L and M.
        private void Eliminate(Matrix matrix, int p, int q)
        {
            int n = _size, j = Rank, k = p == q ? j : j + 1, width = _maxRank;
            double[] a = matrix.Data, l = L.Data;
            double b = a[p * n + q], app = a[p * n + p] / b, aqq = a[q * n + q] / b;
            M[j, k] = M[k, j] = b;
            M[j, j] = a[p * n + p];
            M[k, k] = a[q * n + q];
            Rank = k + 1;

            for (int i = 0; i < n; i++)
            {
                double x = a[i * n + p] / b, y = a[i * n + q] / b;
                l[i * width + j] = p == q ? x : (y - aqq * x) / (1 - app * aqq);
                l[i * width + k] = p == q ? x : (x - app * y) / (1 - app * aqq);
            }

            for (int i = 0; i < n; i++)
            {
                double x = l[i * width + j], y = p == q ? 0 : l[i * width + k];
                for (int c = 0; c <= i && i != p && i != q; c++)
                {
                    if (c != p && c != q)
                    {
                        a[c * n + i] = a[i * n + c] -= x * a[p * n + c] + y * a[q * n + c];
                    }
                }
            }

            for (int i = 0; i < n; i++)
            {
                a[i * n + p] = a[p * n + i] = a[i * n + q] = a[q * n + i] = 0;
            }
        }

        // The index of the largest entry for its scale, or of one that is NaN.
        private int FindLargest(double[] a)
        {
            int n = _size, at = 0;
            double[] inverse = _inverseScale;
            double largest = 0;
            for (int i = 0; i < n; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    double entry = a[i * n + j], size = entry * inverse[i] * (entry * inverse[j]);
                    if (!(size <= largest))
                    {
                        at = i * n + j;
                        largest = entry * 0 == 0 ? size : double.PositiveInfinity;
                    }
                }
            }

            return at;
        }

        private double Size(Matrix a, int i, int j) => a[i, j] * _inverseScale[i] * (a[i, j] * _inverseScale[j]);

        // Packs the first Rank columns of a factor together.
        private void Trim(Matrix factor, int rows)
        {
            for (int k = 0; k < rows * Rank; k++)
            {
                factor.Data[k] = factor.Data[k / Rank * _maxRank + k % Rank];
            }

            factor.Reshape(rows, Rank);
        }
    }
}
