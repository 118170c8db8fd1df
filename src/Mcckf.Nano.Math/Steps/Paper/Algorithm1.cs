namespace Mcckf.Nano.Math
{
    /// <summary>The paper's Algorithm 1: L takes the new gain, and M the old R_e.</summary>
    internal sealed class Algorithm1 : PaperRecursion
    {
        internal Algorithm1(Estimate estimate) : base(estimate)
        {
        }

        protected override bool Recurse()
        {
            // 8. M(k+1) = M + λ M Lᵀ Hᵀ R_e(k)⁻¹ H L M. It goes first, while R_e(k) is still factored.
            AddWeighted(M, Lambda, MLtHt);

            // 5. R_e(k+1) = R_e(k) + λ H L M Lᵀ Hᵀ
            // 6. K_p(k+1) = (K_p(k) R_e(k) + F L M Lᵀ Hᵀ) R_e(k+1)⁻¹
            bool solved = AdvanceReAndKp();

            // 7. L(k+1) = (F − λ K_p(k+1) H) L
            AdvanceL();
            return solved;
        }
    }
}
