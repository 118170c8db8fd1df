namespace Mcckf.Nano.Math
{
    /// <summary>The paper's Algorithm 2: L takes the old gain, and M the new R_e.</summary>
    internal sealed class Algorithm2 : PaperRecursion
    {
        internal Algorithm2(Estimate estimate) : base(estimate)
        {
        }

        protected override bool Recurse()
        {
            // 7. L(k+1) = (F − λ K_p(k) H) L. It goes first, while K_p(k) is still there.
            AdvanceL();

            // 5. R_e(k+1) = R_e(k) + λ H L M Lᵀ Hᵀ
            // 6. K_p(k+1) = (K_p(k) R_e(k) + F L M Lᵀ Hᵀ) R_e(k+1)⁻¹
            if (!AdvanceReAndKp())
            {
                return false;
            }

            // 8. M(k+1) = M − λ M Lᵀ Hᵀ R_e(k+1)⁻¹ H L M
            AddWeighted(M, -Lambda, MLtHt);
            return true;
        }
    }
}
