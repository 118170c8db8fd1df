namespace Mcckf.Nano.Math
{
    // What a model knows about its sensors.
    public sealed partial class Model
    {
        // A sensor with memory still rounds. This share of what is new in each reading's noise stays white, so R is positive.
        private const double WhiteShare = 0.1;

        internal double[]? Lowest, Highest, Ignored, Periods;
        internal Measurement? Nonlinear;

        // For each channel, its noise's correlation time in periods (0 if it is white), and that correlated part's variance.
        private double[]? _memories, _correlated;

        /// <summary>Whether <see cref="Screen"/> can rule a reading out.</summary>
        internal bool Screens => Lowest != null || Ignored != null;

        /// <summary>Has several sensors read a preset's one signal, each as a channel with a noise of its own.</summary>
        /// <exception cref="ModelException">The model is not a preset with one channel, or a noise is out of range.</exception>
        public Model WithSensors(params double[] noise)
        {
            Validation.Require(Motion != null && Channels == 1, "sensors", "is for a preset with one channel");
            Validation.Limit("sensors", noise.Length, MaxChannels, "channel");
            Model copy = WithChannels("sensors", noise.Length);
            for (int c = 0; c < noise.Length; c++)
            {
                copy._h[c, 0] = 1;
                copy._r[c, c] = Validation.Positive("noise", noise[c]) * noise[c];
            }

            return copy;
        }

        /// <summary>Replaces H x by a function h(x), whose channels have the noise covariance R. Give any start first.</summary>
        /// <exception cref="ModelException">R is not a positive-definite covariance.</exception>
        public Model WithMeasurement(Measurement h, Matrix r)
        {
            Validation.Limit("R", r.Rows, MaxChannels, "channel");
            Model copy = WithChannels("H", r.Rows);
            copy._r = Validation.Noise(r, r.Rows);
            copy.Nonlinear = h;
            double[] start = _x0 ?? new double[States], gradient = new double[States];
            for (int c = 0; c < r.Rows; c++)
            {
                System.Array.Clear(gradient, 0, States);
                h.Predict(c, start, gradient);
                for (int i = 0; i < States; i++)
                {
                    copy._h[c, i] = Scalar.IsFinite(gradient[i]) ? gradient[i] : 0;
                }
            }

            return copy;
        }

        /// <summary>
        /// Says for how long the noise stays correlated, as it does in a sensor that smooths its own readings: one time
        /// for all channels, or one for each with 0 for white noise. Each such noise becomes a state, after the signal's.
        /// </summary>
        /// <param name="seconds">The time in which the correlation falls to 1/e. A custom model counts it in samples.</param>
        /// <exception cref="ModelException">A time is out of range, or R is not diagonal.</exception>
        public Model WithMemory(params double[] seconds)
        {
            Validation.Require(_memories == null, "memory", "is given twice");
            double[] memories = Validation.PerChannel("memory", seconds, Channels);
            int added = 0;
            for (int c = 0; c < Channels; c++)
            {
                Validation.Require(0 <= memories[c] && (memories[c] /= Dt) <= 1e9, "memory", "must be from 0 to a billion periods");
                memories[c] = memories[c] < 0.01 ? 0 : memories[c];
                added += memories[c] == 0 ? 0 : 1;
            }

            return added == 0 ? this : WithNoiseStates(memories, added);
        }

        /// <summary>Sets the lowest and highest believable reading: one pair, or a pair for each channel. Others are missing.</summary>
        /// <exception cref="ModelException">The limits are not in pairs, or a pair is not in order.</exception>
        public Model WithRange(params double[] limits)
        {
            bool paired = limits.Length == 2 || limits.Length == 2 * Channels;
            Validation.Require(paired, "range", "takes the lowest and the highest reading, once or for each channel");
            Model copy = Copy();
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
            Model copy = Copy();
            copy.Ignored = Validation.Finite("ignore", new Matrix(1, codes.Length, codes)).Data;
            return copy;
        }

        /// <summary>Makes readings angles with a period, such as 360: one for all channels, or one for each with 0 for none.</summary>
        /// <exception cref="ModelException">A period is negative or not finite, or their count is wrong.</exception>
        public Model WithWrap(params double[] periods)
        {
            Model copy = Copy();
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

        /// <summary>The reading that a state gives, H x or h(x). It writes that reading's gradient, one number for each state.</summary>
        public double Expect(int channel, double[] state, double[] gradient)
        {
            int n = gradient.Length, linear = Nonlinear == null ? 0 : _signalStates;
            System.Array.Copy(_h.Data, channel * n, gradient, 0, n);
            System.Array.Clear(gradient, 0, linear);
            double reading = Nonlinear == null ? 0 : Nonlinear.Predict(channel, state, gradient);
            for (int i = linear; i < n; i++)
            {
                reading += gradient[i] * state[i];
            }

            return reading;
        }

        /// <summary>The variance of a channel's noise, white and correlated together.</summary>
        internal double NoiseVariance(int channel) => _r[channel, channel] + (_correlated == null ? 0 : _correlated[channel]);

        private Model WithChannels(string key, int count)
        {
            Validation.Require(Lowest == null && Periods == null && _memories == null, key, "must be given before range, wrap and memory");
            Model copy = Copy();
            copy._h = new Matrix(count, States);
            copy._r = new Matrix(count, count);
            return copy;
        }

        private Model WithNoiseStates(double[] memories, int added)
        {
            int n = States + added, noises = _g.Columns + added;
            Validation.Limit("memory", n, MaxStates, "state");
            Validation.Require(_r.IsDiagonal, "memory", "needs a diagonal R");
            Model copy = Copy();
            copy._f = Pad(_f, n, n);
            copy._g = Pad(_g, n, noises);
            copy._h = Pad(_h, Channels, n);
            copy._q = Pad(_q, noises, noises);
            copy._r = _r.Clone();
            copy._b = _b == null ? null : Pad(_b, n, Inputs);
            copy._memories = memories;
            copy._correlated = new double[Channels];
            for (int c = 0, i = States, j = _g.Columns; c < Channels; c++)
            {
                if (memories[c] != 0)
                {
                    double kept = copy._f[i, i] = Scalar.ExpOfMinus(1 / memories[c]), fresh = 1 - kept * kept;
                    copy._r[c, c] *= WhiteShare * fresh;
                    copy._correlated[c] = _r[c, c] - copy._r[c, c];
                    copy._q[j, j] = copy._correlated[c] * fresh;
                    copy._h[c, i] = 1;
                    copy._g[i++, j++] = 1;
                }
            }

            return copy.WithStart(_x0, _p0);
        }
    }
}
