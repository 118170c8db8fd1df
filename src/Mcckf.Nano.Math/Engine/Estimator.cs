namespace Mcckf.Nano.Math
{
    /// <summary>What stands behind a <see cref="Filter"/>. It has fields where it could have properties: a call costs.</summary>
    internal abstract class Estimator
    {
        internal readonly double[] State, Predicted, Innovation, Weights;

        /// <summary>The diagonals of P(k|k) and P(k+1|k), as of the last general step or <see cref="Refresh"/>.</summary>
        internal readonly double[] FilteredVariance, PredictedVariance;
        internal readonly double UsualWeight;

        /// <summary>An unrolled kernel that holds the covariance for now, and is offered each sample first.</summary>
        internal Kernel? Kernel;
        internal string? Failure;
        internal int Jumps;

        protected Estimator(Model model, double usualWeight)
        {
            State = new double[model.States];
            Predicted = new double[model.States];
            Innovation = new double[model.Channels];
            Weights = new double[model.Channels];
            FilteredVariance = new double[model.States];
            PredictedVariance = new double[model.States];
            UsualWeight = usualWeight;
        }

        internal abstract Phase Phase { get; }

        /// <summary>The general step, which takes any sample.</summary>
        internal abstract bool Step(double[] sample);

        internal abstract void Refresh();

        internal abstract double Covariance(int row, int column);

        internal abstract void Reset();
    }
}
