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
    }

    public sealed partial class Model
    {
        /// <summary>A value that wanders: a temperature, a tank's level.</summary>
        /// <param name="dt">Seconds between samples.</param>
        /// <param name="noise">The sensor's standard deviation.</param>
        /// <param name="drift">How fast the value may change, in units per second.</param>
        /// <param name="channels">How many independent values a sample holds.</param>
        /// <exception cref="ModelException">A value is out of range.</exception>
        public static Model Level(double dt, double noise, double drift, int channels = 1) =>
            FromPreset(Preset.Level, dt, new[] { noise }, new[] { drift }, channels);

        /// <summary>A value and its rate: a distance, a heading. Drift is how hard it may accelerate, in units per second².</summary>
        /// <exception cref="ModelException">A value is out of range.</exception>
        public static Model Velocity(double dt, double noise, double drift, int channels = 1) =>
            FromPreset(Preset.Velocity, dt, new[] { noise }, new[] { drift }, channels);

        /// <summary>A value, its rate and its acceleration: an altitude. Drift is the jerk, in units per second³.</summary>
        /// <exception cref="ModelException">A value is out of range.</exception>
        public static Model Acceleration(double dt, double noise, double drift, int channels = 1) =>
            FromPreset(Preset.Acceleration, dt, new[] { noise }, new[] { drift }, channels);

        /// <summary>An offset plus a sinusoid of <paramref name="frequency"/> hertz. Drift is how fast they wander, in units per second.</summary>
        /// <exception cref="ModelException">A value is out of range, or the frequency is not below half the sample rate.</exception>
        public static Model Oscillator(double dt, double noise, double drift, double frequency, int channels = 1) =>
            FromPreset(Preset.Oscillator, dt, new[] { noise }, new[] { drift }, channels, frequency);

        /// <summary>Any preset, with one noise and one drift for all channels or one for each.</summary>
        /// <exception cref="ModelException">A value is out of range, or the count of values does not match the channels.</exception>
        public static Model FromPreset(Preset preset, double dt, double[] noise, double[] drift, int channels = 1, double frequency = 0)
        {
            Validation.Require(1e-12 <= dt && dt <= 1e12, "dt", "must be a positive number of seconds, from 1e-12 to 1e12");
            Validation.Limit("channels", channels, MaxChannels, "channel");
            noise = Validation.PerChannel("noise", noise, channels);
            drift = Validation.PerChannel("drift", drift, channels);

            Matrix f, g;
            switch (preset)
            {
                case Preset.Level:
                    f = Matrix.Identity(1);
                    g = new Matrix(1, 1, dt);
                    break;
                case Preset.Velocity:
                    f = new Matrix(2, 2, 1, dt, 0, 1);
                    g = new Matrix(2, 1, dt * dt / 2, dt);
                    break;
                case Preset.Acceleration:
                    f = new Matrix(3, 3, 1, dt, dt * dt / 2, 0, 1, dt, 0, 0, 1);
                    g = new Matrix(3, 1, dt * dt * dt / 6, dt * dt / 2, dt);
                    break;
                default:
                    // The sinusoid is −accel/ω², and the offset is the rest of the value. Three noises move the offset
                    // and the sinusoid's two phases.
                    double omega = 2 * Scalar.Pi * Validation.Positive("frequency", frequency);
                    Validation.Require(frequency * dt < 0.5, "frequency", "must be below half the sample rate, 1 / (2 dt)");
                    double sin = Scalar.Sin(omega * dt), half = Scalar.Sin(omega * dt / 2), fall = 2 * half * half;
                    f = new Matrix(3, 3, 1, sin / omega, fall / (omega * omega), 0, 1 - fall, sin / omega, 0, -omega * sin, 1 - fall);
                    g = new Matrix(3, 3, dt, dt, 0, 0, 0, omega * dt, 0, -omega * omega * dt, 0);
                    break;
            }

            var h = new Matrix(1, f.Rows);
            h[0, 0] = 1;
            double[] q = new double[channels * g.Columns], r = new double[channels];
            for (int k = 0; k < q.Length; k++)
            {
                int c = k / g.Columns;
                Validation.Require(0 <= drift[c] && drift[c] <= 1e60, "drift", "must be from 0 to 1e60");
                q[k] = drift[c] * drift[c];
                r[c] = Validation.Positive("noise", noise[c]) * noise[c];
            }

            return new Model(Repeat(f, channels), Repeat(g, channels), Repeat(h, channels), Matrix.Diagonal(q), Matrix.Diagonal(r))
            {
                _order = f.Rows,
            };
        }

        // A block-diagonal matrix with one block for each channel.
        private static Matrix Repeat(Matrix block, int times)
        {
            var result = new Matrix(block.Rows * times, block.Columns * times);
            for (int i = 0; i < result.Rows; i++)
            {
                for (int j = 0; j < block.Columns; j++)
                {
                    result[i, i / block.Rows * block.Columns + j] = block[i % block.Rows, j];
                }
            }

            return result;
        }
    }
}
