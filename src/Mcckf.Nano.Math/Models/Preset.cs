namespace Mcckf.Nano.Math
{
    /// <summary>The ready-made models. Each channel has the states value, rate and accel, as far as it needs them.</summary>
    public enum Preset
    {
        /// <summary>A value that wanders. Drift is its speed, in units per second.</summary>
        Level,

        /// <summary>A value and its rate. Drift is its acceleration, in units per second².</summary>
        Velocity,

        /// <summary>A value, its rate and its acceleration. Drift is its jerk, in units per second³.</summary>
        Acceleration,

        /// <summary>An offset plus a sinusoid. Drift is how fast the offset and the amplitude wander, in units per second.</summary>
        Oscillator,

        /// <summary>A height, its rate and an accelerometer's bias. Drift is the noise of that input, in units per second².</summary>
        Altitude,
    }
}
