namespace Mcckf.Nano.Math
{
    /// <summary>A step that works on one estimate. It overrides <c>Update</c> for a reading or for a sample, and gets the other here.</summary>
    internal abstract class EstimateStep : Step
    {
        internal readonly Estimate Estimate;

        protected EstimateStep(Estimate estimate) => Estimate = estimate;

        internal override bool Update(double reading)
        {
            double[] sample = Estimate.Sample;
            sample[0] = reading;
            return Update(sample);
        }

        internal override bool Update(double[] sample) => Update(sample[0]);

        internal override bool Update(double[] sample, double elapsed) => sample.Length == 1 ? Update(sample[0], elapsed) : Decline();
    }
}
