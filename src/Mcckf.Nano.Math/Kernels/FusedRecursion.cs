using System;

namespace Mcckf.Nano.Math
{
    /// <summary>
    /// Algorithm 2 without a matrix operation. Taken one channel and one column of L at a time, M stays diagonal and
    /// every inverse is a division; F and H are walked by their non-zeros. It also follows a weight that changes, by
    /// adding one column. docs/mathematics.md derives both.
    /// </summary>
    internal sealed class FusedRecursion : Recursion
    {
        /// <summary>The columns of L, and M's diagonal. Positive ones come first, so every partial sum is a covariance.</summary>
        internal readonly double[][] L;
        internal readonly double[] M;

        private readonly double[] _lastWeights;
        private double[] _spare, _otherSpare;

        internal FusedRecursion(Track track, int capacity) : base(track, capacity)
        {
            L = new double[capacity][];
            M = new double[capacity];
            for (int a = 0; a < capacity; a++)
            {
                L[a] = new double[track.N];
            }

            _lastWeights = new double[track.M];
            _spare = new double[track.N];
            _otherSpare = new double[track.N];
        }

        // The Riccati step leaves its gain in the track, which is all that this recursion needs of it.
        internal override bool Prepare() => true;

        internal override void Start(Matrix l, Matrix m)
        {
            Array.Copy(Track.Weights, _lastWeights, Track.M);
            Rank = 0;
            for (int a = 0; a < l.Columns; a++)
            {
                for (int i = 0; i < Track.N; i++)
                {
                    _spare[i] = l.Data[i * l.Columns + a];
                }

                Add(m[a, a]);
            }
        }

        internal override bool TryStep()
        {
            Track track = Track;
            for (int c = 0; c < track.M; c++)
            {
                if (!TryMeasure(c, track.Weights[c]))
                {
                    return false;
                }
            }

            track.Correct();
            Propagate();
            Accumulate();
            return true;
        }

        internal override void Prune(double[] floor)
        {
            int kept = 0;
            for (int a = 0; a < Rank; a++)
            {
                double[] l = L[a];
                int i = 0;
                for (double m = Scalar.Abs(M[a]); i < l.Length && m * l[i] * l[i] <= floor[i];)
                {
                    i++;
                }

                if (i < l.Length)
                {
                    L[a] = L[kept];
                    L[kept] = l;
                    M[kept++] = M[a];
                }
            }

            Rank = kept;
        }

        // Brings one channel's gain from the last step's P to this step's, and takes the channel's update out of L and M.
        private bool TryMeasure(int c, double lambda)
        {
            Track track = Track;
            double[] pht = track.PHt[c];
            double r = track.Sensor.R[c], s = track.HPHt[c], re = r + lambda * s;
            double reweighed = 0;
            if (lambda != _lastWeights[c])
            {
                // After a long gap this update would cancel P down, which is for the Riccati step to do.
                if (Rank == Capacity || 1e3 * r < s)
                {
                    return false;
                }

                reweighed = track.W[c] - lambda / re;
                _lastWeights[c] = lambda;
                Array.Copy(pht, _spare, pht.Length);
            }

            for (int a = 0, n = pht.Length; a < Rank; a++)
            {
                double[] l = L[a];
                double hl = track.Sensor.H.Dot(c, l), mhl = M[a] * hl, whl = lambda * hl / re;
                for (int i = 0; i < n; i++)
                {
                    double gain = pht[i], column = l[i];
                    pht[i] = gain + column * mhl;   // P hᵀ += L M Lᵀ hᵀ
                    l[i] = column - gain * whl;     // L = (I − λ K h) L, with the old gain
                }

                s += mhl * hl;
                double nextRe = r + lambda * s;     // R_e += λ h L M Lᵀ hᵀ
                if (!(0.5 * r < nextRe))
                {
                    return false;
                }

                M[a] *= re / nextRe;                // M −= λ M Lᵀ hᵀ R_e⁻¹ h L M
                re = nextRe;
            }

            if (reweighed != 0)
            {
                Add(reweighed);
            }

            track.HPHt[c] = s;
            track.W[c] = lambda / re;
            return true;
        }

        // x̂(k+1|k) = F x̂(k|k) and L = F L, two vectors to a pass.
        private void Propagate()
        {
            Track track = Track;
            double[][] l = L;
            int a = Rank & 1;
            if (a == 0)
            {
                track.F.Multiply(track.Filtered, track.Next);
            }
            else
            {
                track.F.Multiply(track.Filtered, track.Next, l[0], _spare);
                Exchange(0, ref _spare);
            }

            for (; a < Rank; a += 2)
            {
                track.F.Multiply(l[a], _spare, l[a + 1], _otherSpare);
                Exchange(a, ref _spare);
                Exchange(a + 1, ref _otherSpare);
            }
        }

        // The filtered variances from the old P, then P += L M Lᵀ in the lower triangle.
        private void Accumulate()
        {
            Track track = Track;
            double[] p = track.P, from = track.Variance, variance = track.FilteredVariance;
            int n = track.N;
            for (int c = 0; c < track.M; c++)
            {
                double[] pht = track.PHt[c];
                double w = track.W[c];
                for (int i = 0; i < n; i++)
                {
                    variance[i] = from[i] - w * pht[i] * pht[i];
                }

                from = variance;
            }

            for (int a = 0; a < Rank; a++)
            {
                double[] l = L[a];
                for (int i = 0; i < n; i++)
                {
                    double ml = M[a] * l[i];
                    for (int j = 0, line = i * n; j <= i; j++)
                    {
                        p[line + j] += ml * l[j];
                    }
                }
            }
        }

        // Makes the spare vector a column: the last one, or the first if m is positive.
        private void Add(double m)
        {
            int a = Rank++;
            double[] free = L[a];
            for (; a > 0 && 0 < m; a--)
            {
                L[a] = L[a - 1];
                M[a] = M[a - 1];
            }

            L[a] = _spare;
            M[a] = m;
            _spare = free;
        }

        private void Exchange(int a, ref double[] spare)
        {
            double[] column = L[a];
            L[a] = spare;
            spare = column;
        }
    }
}
