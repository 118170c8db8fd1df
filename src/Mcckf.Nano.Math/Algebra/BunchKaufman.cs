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
        private readonly Matrix _l, _m;
        private int _rank;

        /// <summary>Reserves room for matrices with <paramref name="size"/> rows and a rank up to <paramref name="maxRank"/>.</summary>
        public BunchKaufman(int size, int maxRank)
        {
            _size = size;
            _maxRank = maxRank;
            _inverseScale = new double[size];
            _l = new Matrix(size, maxRank);
            _m = new Matrix(maxRank, maxRank);
        }

        /// <summary>The rank α that the last factorisation found.</summary>
        public int Rank => _rank;

        /// <summary>The n×α factor: columns of a row-permuted, unit lower-triangular matrix.</summary>
        public Matrix L => _l;

        /// <summary>The α×α block-diagonal factor.</summary>
        public Matrix M => _m;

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

            _l.Reshape(n, _maxRank);
            _m.SetIdentity(_maxRank, 0);
            for (_rank = 0; ;)
            {
                int at = FindLargest(a.Data), p = at / n, q = at % n;
                double largest = Size(a, p, q);
                if (largest <= tolerance * tolerance)
                {
                    Trim(_l, n);
                    Trim(_m, _rank);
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

                if (_rank + (p == q ? 1 : 2) > _maxRank || !Scalar.IsFinite(a[p, q]))
                {
                    return false;
                }

                Eliminate(a, p, q);
            }
        }

        /// <summary>Rewrites the factors so that M is diagonal, with entries +1 and −1.</summary>
        internal void ReduceToSigns()
        {
            for (int j = 0; j < _rank; j++)
            {
                if (j + 1 < _rank && _m[j, j + 1] != 0)
                {
                    SplitBlock(j, j + 1);
                }

                double root = Scalar.Sqrt(Scalar.Abs(_m[j, j]));
                _m[j, j] = _m[j, j] < 0 ? -1 : 1;
                for (int i = 0; i < _size; i++)
                {
                    _l[i, j] *= root;
                }
            }
        }

        // A 2×2 pivot [a b; b c] has ac < b², and so b·(u vᵀ + v uᵀ) = b/2·((u+v)(u+v)ᵀ − (u−v)(u−v)ᵀ) for some u and v.
        private void SplitBlock(int j, int k)
        {
            double b = _m[j, k], a = _m[j, j] / b, c = _m[k, k] / b;
            double s = 1 + Scalar.Sqrt(1 - a * c);

            // u and v are in the units of two different states, and must be of one size before they are added.
            double balance = Scalar.Sqrt(Norm(k) / Norm(j));
            for (int i = 0; i < _size; i++)
            {
                double u = (_l[i, j] + c / s * _l[i, k]) * balance, v = a / s * _l[i, j] + _l[i, k];
                _l[i, j] = u + v;
                _l[i, k] = u - v;
            }

            _m[j, j] = b * s / (4 * balance);
            _m[k, k] = -_m[j, j];
            _m[j, k] = _m[k, j] = 0;
        }

        private double Norm(int column)
        {
            double sum = 0;
            for (int i = 0; i < _size; i++)
            {
                sum += _l[i, column] * _inverseScale[i] * _l[i, column];
            }

            return sum;
        }

        // Takes the pivot block on rows p and q, which is 1×1 when they are equal, out of A and into L and M.
        private void Eliminate(Matrix matrix, int p, int q)
        {
            int n = _size, j = _rank, k = p == q ? j : j + 1, width = _maxRank;
            double[] a = matrix.Data, l = _l.Data;
            double b = a[p * n + q], app = a[p * n + p] / b, aqq = a[q * n + q] / b;
            _m[j, k] = _m[k, j] = b;
            _m[j, j] = a[p * n + p];
            _m[k, k] = a[q * n + q];
            _rank = k + 1;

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
            for (int k = 0; k < rows * _rank; k++)
            {
                factor.Data[k] = factor.Data[k / _rank * _maxRank + k % _rank];
            }

            factor.Reshape(rows, _rank);
        }
    }
}
