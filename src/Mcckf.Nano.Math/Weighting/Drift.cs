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

        /// <summary>The readings that must still lie on a line, after a manoeuvre, for it to have been only a corner.</summary>
        internal int CornerChecks;

        private readonly int _channels;

        internal Drift(double agility, int channels)
        {
            Most = agility * agility;
            _channels = channels;
        }

        /// <summary>Sets the factor, as far as its limits allow.</summary>
        internal void Set(double factor)
        {
            Factor = factor < 1 ? 1 : factor < Most ? factor : Most;
            Raised = 1 < Factor;
            Changed!();
        }

        /// <summary>
        /// Lets the factor fall by a few percent a reading, unless large errors or errors on one side hold it up: a step
        /// along the likelihood's gradient. Sensors that disagree would hold it up for good, so only a lone one may.
        /// </summary>
        /// <param name="readings">How many readings the latest one stands for.</param>
        /// <param name="gain">Its hPhᵀ / S.</param>
        /// <param name="distance">Its e² / S.</param>
        /// <param name="lag">Its e times the bias before it, over S.</param>
        /// <param name="noises">Its e² over the sensor's variance. On a line, that of a second difference is 6 on average.</param>
        internal void Settle(int readings, double gain, double distance, double lag, double noises)
        {
            double change = -0.04 / _channels;
            if (_channels == 1)
            {
                change += gain * (0.08 * gain * ((distance < 9 ? distance : 9) + 1) - 0.2 + 0.06 * (lag < -7 ? -7 : lag < 7 ? lag : 7));
            }

            change *= readings;
            bool wasCorner = CornerChecks > 0 && (CornerChecks = noises < 9 * 6 ? CornerChecks - 1 : -1) == 0;
            Set(wasCorner ? 1 : change < 0 ? Factor / (1 - change) : Factor * (1 + change));
        }
    }
}
