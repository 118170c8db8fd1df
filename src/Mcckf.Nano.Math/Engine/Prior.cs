using System;

namespace Mcckf.Nano.Math
{
    /// <summary>What a filter believes before its first sample, and how it comes to believe nothing again.</summary>
    internal sealed class Prior
    {
        // In units of a state's natural scale. An unknown state is wide enough to bias nothing, and narrow enough to
        // leave eight digits when it collapses. Past the widest, a larger P0 would add only rounding.
        private const double Unknown = 1e8, Widest = 1e12, Wide = 1e3;
        private const int Horizon = 3;

        /// <summary>
        /// A natural variance for each state: how well the first few samples that see it would pin it down if the others
        /// were known, plus one step's process noise. It makes every threshold independent of the user's units.
        /// </summary>
        internal readonly double[] Scale;

        private readonly Track _track;

        internal Prior(Track track, double[] gqgt)
        {
            int n = track.N;
            _track = track;
            Scale = new double[n];
            int[] samples = new int[n];
            Matrix hf = track.Model.H.Clone(), spare = hf.Clone();
            for (int k = 0, done = 0; k < n + Horizon && done < n; k++)
            {
                for (int i = 0; i < n; i++)
                {
                    for (int c = 0; c < track.M && samples[i] < Horizon; c++)
                    {
                        Scale[i] += hf.Data[c * n + i] * hf.Data[c * n + i] / track.Sensor.R[c];
                    }

                    done += Scale[i] != 0 && ++samples[i] == Horizon ? 1 : 0;
                }

                hf.Set(spare.Multiply(hf, track.Model.F));
            }

            for (int i = 0; i < n; i++)
            {
                // A state that no channel sees has no such scale, and takes its own start for one.
                double information = Scale[i], given = track.Model.P0 == null ? 0 : track.Model.P0[i, i];
                double scale = gqgt[i * n + i] + (1e-250 < information && information < 1e250 ? 1 / information : given);
                Scale[i] = 1e-250 < scale ? scale : 1;
            }
        }

        /// <summary>Sets X and P to the model's start, or to unknown. Returns true if P is too wide to factor yet.</summary>
        internal bool Load(double[]? x0, Matrix? p0)
        {
            int n = _track.N;
            double[] p = _track.P;
            bool wide = false;
            Array.Clear(p, 0, p.Length);
            if (p0 != null)
            {
                Array.Copy(p0.Data, p, p.Length);
            }

            for (int i = 0; i < n; i++)
            {
                _track.X[i] = x0 == null ? 0 : x0[i];
                if (p0 == null)
                {
                    Forget(i);
                }
                else if (Widest * Scale[i] < p[i * n + i])
                {
                    double shrink = Scalar.Sqrt(Widest * Scale[i]) / Scalar.Sqrt(p[i * n + i]);
                    for (int j = 0; j < n; j++)
                    {
                        p[i * n + j] *= shrink;
                        p[j * n + i] *= shrink;
                    }
                }

                wide |= Wide * Scale[i] < p[i * n + i];
            }

            return wide;
        }

        /// <summary>Makes one state unknown.</summary>
        internal void Forget(int state) => _track.P[state * _track.N + state] += Unknown * Scale[state];

        /// <summary>
        /// Moves X by a channel's innovation, along those of the channel's states that are unknown. The update would do
        /// nearly the same, but would leave 1/Unknown of an offset that may be a billion times the noise.
        /// </summary>
        internal void Seed(int channel, double innovation)
        {
            SparseMatrix h = _track.H;
            double[] x = _track.X;
            int start = h.Starts[channel], end = h.Starts[channel + 1], stride = _track.N + 1;
            double total = 0;
            for (int k = start; k < end; k++)
            {
                total += h.Values[k] * h.Values[k] * _track.P[h.Columns[k] * stride];
            }

            for (int k = start; k < end && 0 < total && Sensor.IsUsable(innovation); k++)
            {
                x[h.Columns[k]] += h.Values[k] * _track.P[h.Columns[k] * stride] / total * innovation;
            }
        }
    }
}
