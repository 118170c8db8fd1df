namespace Mcckf.Nano.Math
{
    /// <summary>The paper's Algorithm 3: it carries R_e⁻¹ and M⁻¹, and so inverts an α×α matrix in place of an m×m one.</summary>
    internal sealed class Algorithm3 : PaperRecursion
    {
        private readonly Matrix _k, _reInverse, _mInverse, _weighted, _product;

        internal Algorithm3(Estimate estimate) : base(estimate)
        {
            _k = new Matrix(estimate.N, estimate.M);
            _reInverse = new Matrix(estimate.M, estimate.M);
            _mInverse = new Matrix(estimate.N, estimate.N);
            _weighted = new Matrix(estimate.M, estimate.N);
            _product = new Matrix(estimate.N, estimate.M);
        }

        internal override void Start(Matrix l, Matrix m)
        {
            _k.Multiply(Kp, Re);
            ReInverse.SolveRows(_reInverse.SetIdentity(Estimate.M, 1));
            base.Start(l, m);
            _mInverse.Set(m); // A diagonal of ±1 is its own inverse.
        }

        protected override bool Recurse()
        {
            // 5. L(k+1) = (F − λ K(k) R_e(k)⁻¹ H) L
            AdvanceL();

            // 6. M(k+1)⁻¹ = M⁻¹ + λ Lᵀ Hᵀ R_e(k)⁻¹ H L
            _mInverse.AddProduct(Lambda, LtHt, _weighted.Multiply(_reInverse, HL));
            if (!M.TryInvert(Spare.Set(_mInverse)))
            {
                return false;
            }

            // 7. R_e(k+1)⁻¹ = R_e(k)⁻¹ − λ R_e(k)⁻¹ H L M(k+1) Lᵀ Hᵀ R_e(k)⁻¹
            _reInverse.AddProduct(-Lambda, _weighted, Spare.MultiplyTransposed(M, _weighted));

            // 8. K(k+1) = K(k) + F L M Lᵀ Hᵀ. Lines 5 and 9 use it as K_p = K R_e⁻¹.
            Kp.Multiply(_k.AddProduct(1, FL, MLtHt), _reInverse);
            return true;
        }

        protected override Matrix TimesReInverse(Matrix b) => b.Set(_product.Multiply(b, _reInverse));
    }
}
