namespace Mcckf.Nano.Math
{
    /// <summary>
    /// A whole step for a small model with one channel, unrolled, with the covariance in fields. On an interpreter,
    /// calls, indexing and loop control cost more than the arithmetic. A kernel takes the common samples only, and
    /// leaves the rest to the general step.
    /// </summary>
    internal abstract class Kernel
    {
        /// <summary>A kernel's results must be finite by a wide margin: their sum's square stays below this.</summary>
        protected const double Limit = 1e300;

        /// <summary>Takes the covariance over from the track, if it is in a form that the kernel can carry.</summary>
        internal abstract bool TryLoad();

        /// <summary>Returns false, with the estimates as they were, for a sample that needs the general step.</summary>
        internal abstract bool TryStep(double reading);

        /// <summary>Brings the tracker's published variances up to date.</summary>
        internal abstract void StoreVariances();

        /// <summary>Brings everything up to date that the general step reads. The kernel may still go on.</summary>
        internal abstract void Store();

        /// <summary>Whether a model's one channel reads its first state, and is not an angle.</summary>
        protected static bool ReadsFirstState(Model model)
        {
            bool fits = model.Channels == 1 && model.Periods == null;
            for (int j = 0; fits && j < model.States; j++)
            {
                fits = model.H[0, j] == (j == 0 ? 1 : 0);
            }

            return fits;
        }
    }
}
