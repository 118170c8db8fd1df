namespace Mcckf.Nano.Math
{
    /// <summary>A way to step a <see cref="Track"/> from the covariance's last change, ΔP = L M Lᵀ, in O(n²α).</summary>
    internal abstract class Recursion
    {
        internal readonly Track Track;

        /// <summary>The largest α that it has room for.</summary>
        internal readonly int Capacity;

        /// <summary>α, the columns of L now in use. At 0 the gain is fixed.</summary>
        internal int Rank;

        protected Recursion(Track track, int capacity)
        {
            Track = track;
            Capacity = capacity;
        }

        /// <summary>Called before a Riccati step whose change of P may go to <see cref="Start"/>.</summary>
        internal abstract bool Prepare();

        /// <summary>Takes over after that step. M is diagonal, with entries ±1.</summary>
        internal abstract void Start(Matrix l, Matrix m);

        /// <summary>Returns false, with X and P as they were, for a step that it cannot take.</summary>
        internal abstract bool TryStep();

        /// <summary>Drops the columns of L that add less than <c>floor[i]</c> to the variance of every state i.</summary>
        internal abstract void Prune(double[] floor);
    }
}
