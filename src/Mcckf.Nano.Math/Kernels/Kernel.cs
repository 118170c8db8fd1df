namespace Mcckf.Nano.Math
{
    /// <summary>
    /// A whole step for a small model with one channel, unrolled. On an interpreter, calls, indexing and loop control
    /// cost more than the arithmetic. A kernel takes the common samples only, and leaves the rest to the general step.
    /// It checks no result: its model cannot grow exponentially, and it takes no extreme number in.
    /// </summary>
    internal abstract class Kernel
    {
        /// <summary>The largest e² / s that any kernel takes.</summary>
        internal const double Widest = 1e100;

        protected readonly Tracker Tracker;
        protected readonly Watch? Watch;
        protected readonly double[] State, Predicted, Innovation, Weights;

        /// <summary>The measurement noise over the usual weight, r/λ.</summary>
        protected readonly double R;

        /// <summary>Up to this e² / s, a reading keeps the weight that the last one had.</summary>
        protected double Gate;

        protected Kernel(Tracker tracker, Watch? watch)
        {
            Tracker = tracker;
            Watch = watch;
            State = tracker.State;
            Predicted = tracker.Predicted;
            Innovation = tracker.Innovation;
            Weights = tracker.Weights;
            R = tracker.Track.Sensor.R[0] / tracker.UsualWeight;
        }

        /// <summary>Takes the covariance over from the track, if it is in a form that the kernel can carry.</summary>
        internal abstract bool TryLoad();

        /// <summary>Returns false, with the estimates as they were, for a sample that needs the general step.</summary>
        internal abstract bool TryStep(double reading);

        /// <summary>Brings the track and the published variances up to date. The kernel may still go on.</summary>
        internal abstract void Store();

        /// <summary>
        /// Whether the one channel reads the first state, which is no angle, and F is upper triangular with ones on the
        /// first three places of its diagonal.
        /// </summary>
        protected static bool IsChain(Model model)
        {
            bool fits = model.Channels == 1 && model.Periods == null;
            for (int k = 0, n = model.States; fits && k < n * n; k++)
            {
                int i = k / n, j = k % n;
                double f = model.F.Data[k];
                fits = (j < i ? f == 0 : j == i && i < 3 ? f == 1 : Scalar.Abs(f) < 1e15) && model.H.Data[j] == (j == 0 ? 1 : 0);
            }

            return fits;
        }

        protected bool IsModerate(double variance)
        {
            double[] x = Predicted, variances = Tracker.PredictedVariance;
            double size = R;
            for (int i = 0; i < x.Length; i++)
            {
                size += x[i] * x[i] + variances[i];
            }

            return 0 <= variance && size < 1e100;
        }
    }
}
