namespace Mcckf.Nano.Math
{
    /// <summary>
    /// What the generated forms of <see cref="FusedRecursion"/> share: α = 1, and the fixed gain. They work on that
    /// recursion's own numbers, and decline any reading that may not get the usual weight.
    /// </summary>
    internal abstract partial class UnrolledRecursion : EstimateStep
    {
        protected readonly FusedRecursion Recursion;

        protected UnrolledRecursion(FusedRecursion recursion) : base(recursion.Estimate) => Recursion = recursion;

        /// <summary>Whether the states that its pattern takes to be known exactly are so.</summary>
        internal virtual bool Applies => true;

        /// <summary>Gets ready to run from where the recursion stands.</summary>
        internal virtual void Load()
        {
        }
    }
}
