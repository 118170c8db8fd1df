namespace Mcckf.Nano.Math
{
    /// <summary>
    /// A sensor that reads a nonlinear function h(x) of the state: give it to <see cref="Model.WithMeasurement"/>. The
    /// filter takes each reading through the gradient at its prediction, as an extended Kalman filter does.
    /// </summary>
    public abstract class Measurement
    {
        /// <summary>The reading that a channel would give in a state, without noise.</summary>
        /// <param name="channel">The channel, from 0.</param>
        /// <param name="state">The state. Do not write to it.</param>
        /// <param name="gradient">Arrives as zeros, and gets the reading's derivative by each state.</param>
        public abstract double Predict(int channel, double[] state, double[] gradient);

        /// <summary>
        /// Whether <see cref="TryLocate"/> is supplied. Without it, a filter that has no P0 starts its search at x0.
        /// </summary>
        public virtual bool CanLocate => false;

        /// <summary>Finds the state that best fits some readings, for a filter that is starting or has lost its track.</summary>
        /// <param name="readings">The latest reading of each channel, or NaN.</param>
        /// <param name="state">Gets the states that the readings fix. The others arrive as 0.</param>
        /// <returns>False if there are too few readings yet.</returns>
        public virtual bool TryLocate(double[] readings, double[] state) => false;
    }
}
