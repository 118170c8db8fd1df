namespace Mcckf.Nano.Math
{
    /// <summary>The paper's Algorithm 4: symmetric in R_e and M⁻¹, at the price of inverting both.</summary>
    internal sealed class Algorithm4 : PaperRecursion
    {
        private readonly Matrix _mInverse;

        internal Algorithm4(Estimate estimate) : base(estimate) => _mInverse = new Matrix(estimate.N, estimate.N);

        internal override void Start(Matrix l, Matrix m)
        {
            base.Start(l, m);
            _mInverse.Set(m); // A diagonal of ±1 is its own inverse.
        }

        protected override bool Recurse()
        {
            // 6. M(k+1)⁻¹ = M⁻¹ + λ Lᵀ Hᵀ R_e(k)⁻¹ H L
            AddWeighted(_mInverse, Lambda, LtHt);

            // 8. L(k+1) = (F − λ K_p(k) H) L. These two go first, while R_e(k) and K_p(k) are still there.
            AdvanceL();

            // 5. R_e(k+1) = R_e(k) + λ H L M Lᵀ Hᵀ
            // 7. K_p(k+1) = (K_p(k) R_e(k) + F L M Lᵀ Hᵀ) R_e(k+1)⁻¹
            return AdvanceReAndKp() && M.TryInvert(Spare.Set(_mInverse));
        }
    }
}
