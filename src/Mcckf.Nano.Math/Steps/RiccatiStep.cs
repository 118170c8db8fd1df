using System;

namespace Mcckf.Nano.Math
{
    /// <summary>A step that keeps P(k|k) whole, in the lower triangle of an array.</summary>
    internal abstract class RiccatiStep : CovarianceStep
    {
        internal double[] P;

        protected RiccatiStep(Estimate estimate, double[] p) : base(estimate) => P = p;

        internal override void Read(double[] p) => Array.Copy(P, p, p.Length);

        internal override void ReadVariances(double[] variances)
        {
            double[] p = P;
            for (int n = variances.Length, i = n - 1; i >= 0; i--)
            {
                variances[i] = p[i * n + i];
            }
        }
    }
}
