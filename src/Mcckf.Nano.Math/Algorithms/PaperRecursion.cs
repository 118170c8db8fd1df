using System;

namespace Mcckf.Nano.Math
{
    /// <summary>
    /// What the paper's Algorithms 1 to 4 share. Each supplies lines 5 to 8, which take its quantities from index k to
    /// k + 1. Line 9 is here, with what the paper leaves out: P itself, and the filtered estimate.
    /// </summary>
    internal abstract class PaperRecursion : Recursion
    {
        protected readonly double Lambda;
        protected readonly Matrix F, H;

        /// <summary>The paper's R_e (m×m), K_p (n×m), L (n×α) and M (α×α), and a solver that holds R_e⁻¹.</summary>
        protected readonly Matrix Re, Kp, L, M;
        protected readonly Cholesky ReInverse;

        /// <summary>Products of index k, ready when <see cref="Recurse"/> is called: HL, (HL)ᵀ, M (HL)ᵀ and FL.</summary>
        protected readonly Matrix HL, LtHt, MLtHt, FL;

        /// <summary>Room for any one product.</summary>
        protected readonly Matrix Spare;

        private readonly Matrix _pht;

        protected PaperRecursion(Track track, double lambda) : base(track, track.N)
        {
            int n = track.N, m = track.M;
            Lambda = lambda;
            F = track.Model.F;
            H = track.Model.H;
            Re = new Matrix(m, m);
            ReInverse = new Cholesky(m);
            Kp = new Matrix(n, m);
            L = new Matrix(n, n);
            M = new Matrix(n, n);
            HL = new Matrix(m, n);
            LtHt = new Matrix(n, m);
            MLtHt = new Matrix(n, m);
            FL = new Matrix(n, n);
            Spare = new Matrix(n, n > m ? n : m);
            _pht = new Matrix(n, m);
        }

        /// <summary>Line 2: R_e = R + λ H Π₀ Hᵀ and K_p = F Π₀ Hᵀ R_e⁻¹, with the current P as Π₀.</summary>
        internal override bool Prepare()
        {
            Spare.Reshape(Track.N, Track.N);
            Array.Copy(Track.P, Spare.Data, Track.P.Length);
            _pht.MultiplyTransposed(Spare, H);
            if (!ReInverse.TryFactor(Re.Set(Track.Model.R).AddProduct(Lambda, H, _pht)))
            {
                return false;
            }

            ReInverse.SolveRows(Kp.Multiply(F, _pht));
            return true;
        }

        internal override void Start(Matrix l, Matrix m)
        {
            Rank = L.Set(l).Columns;
            M.Set(m);
        }

        internal override bool TryStep()
        {
            Track track = Track;
            for (int c = 0; c < track.M; c++)
            {
                if (track.Weights[c] != Lambda)
                {
                    return false;
                }
            }

            if (Rank > 0)
            {
                _pht.AddProduct(1, L, MLtHt.Multiply(M, LtHt.Transpose(HL.Multiply(H, L))));
                FL.Multiply(F, L);
                if (!Recurse())
                {
                    return false;
                }
            }

            Estimate();
            if (Rank > 0)
            {
                Accumulate();
            }

            return true;
        }

        internal override void Prune(double[] floor)
        {
            for (int i = 0; i < Track.N; i++)
            {
                double bound = 0;
                for (int k = 0; k < Rank * Rank; k++)
                {
                    bound += Scalar.Abs(L.Data[i * Rank + k / Rank] * M.Data[k] * L.Data[i * Rank + k % Rank]);
                }

                if (floor[i] < bound)
                {
                    return;
                }
            }

            Rank = 0;
        }

        /// <summary>Lines 5 to 8. Returns false if a matrix that they invert is singular.</summary>
        protected abstract bool Recurse();

        /// <summary>Replaces B by B R_e⁻¹.</summary>
        protected virtual Matrix TimesReInverse(Matrix b) => ReInverse.SolveRows(b);

        /// <summary>R_e ← R_e + λ H L M Lᵀ Hᵀ, then K_p ← (K_p R_e(old) + F L M Lᵀ Hᵀ) R_e⁻¹.</summary>
        protected bool AdvanceReAndKp()
        {
            Kp.Set(Spare.Multiply(Kp, Re)).AddProduct(1, FL, MLtHt);
            if (!ReInverse.TryFactor(Re.AddProduct(Lambda, HL, MLtHt)))
            {
                return false;
            }

            ReInverse.SolveRows(Kp);
            return true;
        }

        /// <summary>L ← (F − λ K_p H) L.</summary>
        protected void AdvanceL() => L.Set(FL).AddProduct(-Lambda, Kp, HL);

        /// <summary>target += scale · B R_e⁻¹ Bᵀ.</summary>
        protected void AddWeighted(Matrix target, double scale, Matrix b) =>
            target.AddProductTransposed(scale, TimesReInverse(Spare.Set(b)), b);

        // Line 9, x̂(k+1|k) = F x̂(k|k−1) + λ K_p e; and x̂(k|k) = x̂(k|k−1) + λ P Hᵀ R_e⁻¹ e, which needs no F⁻¹.
        private void Estimate()
        {
            Track track = Track;
            double[] gain = TimesReInverse(Spare.Set(_pht)).Data, pht = _pht.Data, kp = Kp.Data, e = track.Innovation;
            track.F.Multiply(track.X, track.Next);
            for (int i = 0, k = 0, n = track.N; i < n; i++)
            {
                double ahead = 0, now = 0, explained = 0;
                for (int c = 0; c < e.Length; c++, k++)
                {
                    ahead += kp[k] * e[c];
                    now += gain[k] * e[c];
                    explained += gain[k] * pht[k];
                }

                track.Next[i] += Lambda * ahead;
                track.Filtered[i] = track.X[i] + Lambda * now;
                track.FilteredVariance[i] = track.P[i * n + i] - Lambda * explained;
            }
        }

        // P += L M Lᵀ, in the lower triangle.
        private void Accumulate()
        {
            double[] lm = Spare.Multiply(L, M).Data, l = L.Data, p = Track.P;
            for (int i = 0, n = Track.N, rank = Rank; i < n; i++)
            {
                for (int j = 0, right = 0, end = (i + 1) * rank; j <= i; j++)
                {
                    double sum = 0;
                    for (int left = end - rank; left < end; left++)
                    {
                        sum += lm[left] * l[right++];
                    }

                    p[i * n + j] += sum;
                }
            }
        }
    }
}
