namespace Mcckf.Nano.Math
{
    /// <summary>How far the process noise is raised above the model's, while the signal moves faster than that allows.</summary>
    internal sealed class Drift
    {
        /// <summary>The largest <see cref="Factor"/>: the square of <c>agility</c>.</summary>
        internal readonly double Most;

        /// <summary>What the signal's G Q Gᵀ is multiplied by.</summary>
        internal double Factor = 1;

        /// <summary>Whether the factor is above 1.</summary>
        internal bool Raised;

        /// <summary>Called after each change, so that no step needs to look at the factor.</summary>
        internal System.Action? Changed;

        internal Drift(double agility) => Most = agility * agility;

        /// <summary>Sets the factor, as far as its limits allow.</summary>
        internal void Set(double factor)
        {
            Factor = factor < 1 ? 1 : factor < Most ? factor : Most;
            Raised = 1 < Factor;
            Changed!();
        }
    }
}
