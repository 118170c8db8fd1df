namespace Mcckf.Nano.Math
{
    /// <summary>A step that owns the covariance while it runs. The others read it out when they take over.</summary>
    internal abstract class CovarianceStep : Step
    {
        internal readonly Estimate Estimate;

        protected CovarianceStep(Estimate estimate) => Estimate = estimate;

        /// <summary>Writes P(k|k), n×n.</summary>
        internal abstract void Read(double[] p);

        /// <summary>Writes the diagonal of P(k|k).</summary>
        internal abstract void ReadVariances(double[] variances);
    }
}
