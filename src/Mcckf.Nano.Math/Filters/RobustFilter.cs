namespace Mcckf.Nano.Math
{
    /// <summary>
    /// The filter to use on a real sensor: the IMCC-KF with a weight of its own for each reading, so that an outlier is
    /// ignored, and with a way back to a signal that really has jumped. It is this project's design, not the paper's.
    /// </summary>
    public sealed class RobustFilter : Filter
    {
        /// <summary>The usual <c>patience</c>.</summary>
        public const int DefaultPatience = 5;

        /// <summary>Creates the filter.</summary>
        /// <param name="model">The model.</param>
        /// <param name="patience">How many rejected samples in a row, agreeing with each other, are a real jump: 1 to 1000.</param>
        /// <exception cref="ModelException">The patience is out of range.</exception>
        public RobustFilter(Model model, int patience = DefaultPatience) : base(model, Create(model, patience))
        {
        }

        /// <summary>How often the filter has left its track for readings that it had been rejecting.</summary>
        public int Jumps => Estimator.Jumps;

        private static Estimator Create(Model model, int patience)
        {
            Validation.Require(patience >= 1 && patience <= 1000, "patience", "must be from 1 to 1000");
            Part[]? parts = model.Channels > 1 ? Part.Split(model) : null;
            return parts == null ? new RobustTracker(model, patience) : new SplitEstimator(model, parts, patience);
        }
    }
}
