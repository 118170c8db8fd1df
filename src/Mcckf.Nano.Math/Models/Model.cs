namespace Mcckf.Nano.Math
{
    /// <summary>
    /// A linear system, x(k+1) = F x(k) + G w(k), read through y(k) = H x(k) + v(k), where w has covariance Q and v has
    /// covariance R. A model is checked when it is made, and keeps copies of what it was given: treat its matrices as
    /// read-only. The <c>With</c> methods return a new model.
    /// </summary>
    public sealed partial class Model
    {
        /// <summary>The most states that a model may have.</summary>
        public const int MaxStates = 64;

        /// <summary>The most channels that a model may have.</summary>
        public const int MaxChannels = 16;

        internal double[]? Lowest, Highest, Ignored, Periods;

        private readonly Matrix _f, _g, _h, _q, _r;
        private double[]? _x0;
        private Matrix? _p0;

        // The states of each channel of a preset; 0 in a custom model.
        private int _order;

        /// <summary>Creates a model from the paper's matrices. A 1×1 Q or R stands for that multiple of the identity.</summary>
        /// <param name="f">The n×n transition.</param>
        /// <param name="g">The n×q noise input, or null for the identity.</param>
        /// <param name="h">The m×n observation.</param>
        /// <param name="q">The process noise's covariance: symmetric and positive semi-definite.</param>
        /// <param name="r">The measurement noise's covariance: symmetric and positive definite.</param>
        /// <exception cref="ModelException">A shape, a value, or a covariance's symmetry or definiteness is wrong.</exception>
        public Model(Matrix f, Matrix? g, Matrix h, Matrix q, Matrix r)
        {
            int n = f.Rows, m = h.Rows;
            Validation.Limit("F", n, MaxStates, "state");
            Validation.Require(f.Columns == n, "F", "must be square, but is " + Matrix.Shape(n, f.Columns));
            Validation.Limit("H", m, MaxChannels, "channel");
            Validation.Count("H", h.Columns, "column", n, "F", "state");
            _f = Validation.Finite("F", f);
            _h = Validation.Finite("H", h);
            _g = g == null ? Matrix.Identity(n) : Validation.Finite("G", g);
            Validation.Count("G", G.Rows, "row", n, "F", "state");
            Validation.Limit("G", G.Columns, MaxStates, "column");
            _q = Validation.Covariance("Q", q, G.Columns, g == null ? "F" : "G", g == null ? "state" : "column");
            _r = Validation.Covariance("R", r, m, "H", "row");
            Validation.Require(new Cholesky(m).TryFactor(R), "R", "is not positive definite: every channel needs noise of its own");
        }

        /// <summary>The number of states, n.</summary>
        public int States => F.Rows;

        /// <summary>The number of channels in a sample, m.</summary>
        public int Channels => H.Rows;

        /// <summary>The transition from one sample's state to the next.</summary>
        public Matrix F => _f;

        /// <summary>How the process noise enters the state.</summary>
        public Matrix G => _g;

        /// <summary>What the sensor reads of the state.</summary>
        public Matrix H => _h;

        /// <summary>The covariance of the process noise.</summary>
        public Matrix Q => _q;

        /// <summary>The covariance of the measurement noise.</summary>
        public Matrix R => _r;

        /// <summary>The state expected at the first sample, or null.</summary>
        public double[]? X0 => _x0;

        /// <summary>The covariance of <see cref="X0"/>, the paper's Π₀, or null to start from the first samples.</summary>
        public Matrix? P0 => _p0;

        /// <summary>A state's name: <c>x1</c> in a custom model; <c>value</c>, <c>rate</c> or <c>accel</c> in a preset.</summary>
        public string StateName(int state)
        {
            if (_order == 0)
            {
                return "x" + (state + 1);
            }

            string name = state % _order == 0 ? "value" : state % _order == 1 ? "rate" : "accel";
            return Channels == 1 ? name : name + (state / _order + 1);
        }

        /// <summary>Sets the start. Without <paramref name="p0"/> it is only a hint; without <paramref name="x0"/> it is 0.</summary>
        /// <exception cref="ModelException">A shape or a value is wrong, or P0 is not a covariance.</exception>
        public Model WithStart(double[]? x0, Matrix? p0)
        {
            Validation.Count("x0", x0 == null ? States : x0.Length, "value", States, "the model", "state");
            var copy = (Model)MemberwiseClone();
            copy._x0 = x0 == null ? null : Validation.Finite("x0", new Matrix(1, States, x0)).Data;
            copy._p0 = p0 == null ? null : Validation.Covariance("P0", p0, States, "the model", "state");
            return copy;
        }

        /// <summary>Sets the lowest and highest believable reading: one pair, or a pair for each channel. Others are missing.</summary>
        /// <exception cref="ModelException">The limits are not in pairs, or a pair is not in order.</exception>
        public Model WithRange(params double[] limits)
        {
            bool paired = limits.Length == 2 || limits.Length == 2 * Channels;
            Validation.Require(paired, "range", "takes the lowest and the highest reading, once or for each channel");
            var copy = (Model)MemberwiseClone();
            double[] lowest = copy.Lowest = new double[Channels], highest = copy.Highest = new double[Channels];
            for (int c = 0; c < Channels; c++)
            {
                lowest[c] = limits[2 * c % limits.Length];
                highest[c] = limits[(2 * c + 1) % limits.Length];
                Validation.Require(0 < highest[c] - lowest[c], "range", "must give the lowest reading first, then a higher one");
            }

            return copy;
        }

        /// <summary>Sets a sensor's error codes, such as 85 and −127. A reading that equals one is missing.</summary>
        /// <exception cref="ModelException">A code is not finite.</exception>
        public Model WithIgnored(params double[] codes)
        {
            var copy = (Model)MemberwiseClone();
            copy.Ignored = Validation.Finite("ignore", new Matrix(1, codes.Length, codes)).Data;
            return copy;
        }

        /// <summary>Makes readings angles with a period, such as 360: one for all channels, or one for each with 0 for none.</summary>
        /// <exception cref="ModelException">A period is negative or not finite, or their count is wrong.</exception>
        public Model WithWrap(params double[] periods)
        {
            var copy = (Model)MemberwiseClone();
            copy.Periods = Validation.PerChannel("wrap", periods, Channels);
            foreach (double period in periods)
            {
                Validation.Positive("wrap", period == 0 ? 1 : period);
            }

            return copy;
        }

        /// <summary>The reading, or NaN where the range or an error code rules it out.</summary>
        public double Screen(int channel, double reading)
        {
            double[]? lowest = Lowest, codes = Ignored;
            for (int i = 0; codes != null && i < codes.Length; i++)
            {
                if (reading == codes[i])
                {
                    return double.NaN;
                }
            }

            return lowest == null || (lowest[channel] <= reading && reading <= Highest![channel]) ? reading : double.NaN;
        }

        /// <summary>G Q Gᵀ, the covariance that each step adds to the state.</summary>
        internal Matrix ProcessNoise() =>
            new Matrix(States, States).MultiplyTransposed(new Matrix(States, G.Columns).Multiply(G, Q), G);
    }
}
