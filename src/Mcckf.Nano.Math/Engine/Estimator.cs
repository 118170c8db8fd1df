namespace Mcckf.Nano.Math
{
    /// <summary>What stands behind a <see cref="Filter"/>. It has fields where it could have properties: a call costs.</summary>
    internal abstract class Estimator
    {
        internal readonly double[] State, Predicted, Innovation, Weights;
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
            UsualWeight = usualWeight;
        }

        internal abstract Phase Phase { get; }

        /// <summary>The general step, which takes any sample.</summary>
        internal abstract bool Step(double[] sample);

        internal abstract double Variance(int state, bool predicted);

        internal abstract double Covariance(int row, int column);

        internal abstract void Reset();
    }
}
