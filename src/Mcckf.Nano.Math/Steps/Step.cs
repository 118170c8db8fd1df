namespace Mcckf.Nano.Math
{
    /// <summary>
    /// A way to take a sample: predict, weigh and measure each reading, and publish. It is one call, since calls cost on
    /// an interpreter. True means that all is done. After false the engine has work to do, and if the step has
    /// <see cref="Declined"/>, the sample is still to be taken and the estimates are as they were. This base declines all.
    /// </summary>
    internal class Step
    {
        internal bool Declined;

        internal virtual bool Update(double reading) => Decline();

        internal virtual bool Update(double[] sample) => Decline();

        internal virtual bool Update(double reading, double elapsed) => Decline();

        internal virtual bool Update(double[] sample, double elapsed) => Decline();

        protected bool Decline()
        {
            Declined = true;
            return false;
        }
    }
}
