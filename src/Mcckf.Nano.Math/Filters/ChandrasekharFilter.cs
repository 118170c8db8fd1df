namespace Mcckf.Nano.Math
{
    /// <summary>
    /// The IMCC-KF with a constant weight on the paper's Chandrasekhar recursion, which carries the low-rank change of
    /// the covariance in place of the covariance. Its estimates are those of <see cref="ImccFilter"/>.
    /// </summary>
    public sealed class ChandrasekharFilter : Filter
    {
        /// <summary>Creates the filter.</summary>
        /// <param name="model">The model.</param>
        /// <param name="algorithm">Which of the paper's Algorithms 1 to 4 to run.</param>
        /// <param name="lambda">The constant weight, above 0 and at most 1.</param>
        /// <param name="fused">Whether Algorithm 2 runs on the fused kernels. False runs the paper's lines as printed.</param>
        /// <exception cref="ModelException">The algorithm's number or the weight is out of range.</exception>
        public ChandrasekharFilter(Model model, int algorithm = 2, double lambda = PaperLambda, bool fused = true)
            : base(model, Create(model, algorithm, lambda, fused))
        {
        }

        /// <summary>
        /// The displacement rank α that the latest factorisation of the covariance's change found. Before the first
        /// sample it is the rank of P(1|0) − Π₀.
        /// </summary>
        public int Rank => ((Tracker)Estimator).Rank;

        private static Tracker Create(Model model, int algorithm, double lambda, bool fused)
        {
            Validation.Require(algorithm >= 1 && algorithm <= 4, "algorithm", "must be 1, 2, 3 or 4");
            var tracker = new Tracker(model, lambda);
            Track track = tracker.Track;
            tracker.Use(
                algorithm == 1 ? new Algorithm1(track, lambda) :
                algorithm == 3 ? new Algorithm3(track, lambda) :
                algorithm == 4 ? new Algorithm4(track, lambda) :
                fused ? new FusedRecursion(track, model.States) : new Algorithm2(track, lambda));
            tracker.MeasureRank();
            return tracker;
        }
    }
}
