using System;

namespace Mcckf.Nano.Math
{
    /// <summary>
    /// Widens P(k|k) so that a filter that has fallen behind takes a channel's reading in. It refuses a move that would
    /// contradict another channel whose readings are still accepted.
    /// </summary>
    internal sealed class Recovery
    {
        // In periods: how far back a raised drift may be dated, and how far back a lag dates it.
        private const int Longest = 10;

        private readonly Estimate _estimate;
        private readonly Prior _prior;
        private readonly Scheduler _scheduler;

        // h, h F, h F² and so on, one after another.
        private readonly double[] _rows;

        // The last direction, and what it was worked out for. An event asks for the same one again and again.
        private readonly double[] _direction;
        private Channel? _channel;
        private int _periods;

        // With an input: the last error that was put down to the sensor, and the readings for which such errors have gone that way.
        private double _lastError;
        private int _sameWay;

        internal Recovery(Estimate estimate, Prior prior, Scheduler scheduler)
        {
            _estimate = estimate;
            _prior = prior;
            _scheduler = scheduler;
            _rows = new double[1 < estimate.Drift.Most ? Longest * estimate.N : 0];
            _direction = new double[estimate.N];
        }

        internal void Reset() => _lastError = 0;

        /// <summary>Raises the drift as far as explains a channel's lag, if the channels together show that lag.</summary>
        internal void CatchUp(RobustChannel c)
        {
            double reach = Direction(c, Longest), sum = 0, information = 0, lag = c.Bias * (1 - Channel.BiasMemory);
            for (var other = (RobustChannel?)_estimate.First; other != null; other = (RobustChannel?)other.Next)
            {
                double seen = other == c || (other.Idle <= Longest && other.Run.Length == 0) ? other.Dot(_direction) : 0;
                sum += seen / other.Variance * other.Bias;
                information += seen / other.Variance * seen;
            }

            if (0 < reach && 0 < sum * lag && RobustChannel.Significant / 2 * RobustChannel.BiasVariance * information <= sum * sum)
            {
                Raise(c, reach, c.Run.Length > 0 ? c.Residual * c.Residual / 2 : 2 * lag * lag);
            }
        }

        /// <summary>Raises the drift as far as explains a channel's trend. Returns false if it may not go that far.</summary>
        internal bool TryManoeuvre(RobustChannel c)
        {
            // Noise on a rate, over L periods, leaves a slope of about 1.5 e / L.
            double e = c.Residual, reach = Direction(c, 1.5 * e / c.Run.Slope + 0.5);
            bool allowed = 0 < reach && e * e < 9 * (c.Variance + reach * _estimate.Drift.Most);
            for (var other = (RobustChannel?)_estimate.First; allowed && other != null; other = (RobustChannel?)other.Next)
            {
                double moved = Supports(other, c) ? other.Dot(_direction) / reach * e : 0;
                allowed = moved * moved < 9 * other.Variance;
            }

            if (allowed)
            {
                Raise(c, reach, e * e);
            }

            return allowed;
        }

        /// <summary>Moves the states that a channel reads to its run's level. Returns false if other channels hold them all.</summary>
        internal bool TryJump(RobustChannel c)
        {
            double[] free = _estimate.X, h = c.H;
            int n = _estimate.N, read = 0;
            double total = 0;
            for (int i = 0; i < n; i++)
            {
                free[i] = i < _estimate.Model.SignalStates && !IsHeld(i, c) ? _prior.Scale[i] : 0;
                total += h[i] * free[i] * h[i];
                read += h[i] * free[i] == 0 ? 0 : 1;
            }

            if (total == 0)
            {
                return false;
            }

            // The readings before this one give a level its mean, and that mean's variance.
            Run run = c.Run;
            bool sloped = run.IsSloped;
            int earlier = run.HasLevel && !sloped && read == 1 ? run.LevelCount - 1 : 0;
            double e = c.Residual, shift = earlier > 0 ? run.Level + (run.Level - e) / earlier : e;
            double variance = earlier > 0 ? c.Noise / earlier : Least(e * e, Prior.Unknown * c.Noise);

            // A run that slopes, or that crept in, shows that the other states are off too: by about as much as that slope
            // over the noise, and no further, so that the next reading is not trusted blindly.
            double slope = sloped ? run.Slope : c.Crept ? e / (run.Age + Longest) : 0, others = 10 * slope * slope / c.Noise;
            bool isWild = !(others < Prior.Widest), isDriven = _estimate.Inputs.Length > 0 && !isWild;
            double[] p = _scheduler.Recall().P;
            for (int i = 0; i < n; i++)
            {
                // A state that is further off than any variance can say is better forgotten.
                double[] x = _estimate.State;
                x[i] = isWild && h[i] == 0 && free[i] != 0 ? 0 : x[i] + free[i] * h[i] / total * shift;
                p[i * n + i] += h[i] != 0 ? free[i] / total * variance : isDriven ? 0 : free[i] * Least(others, Prior.Widest);
            }

            if (isDriven)
            {
                Distrust(c, p);
            }
            else if (sloped && !isWild && _estimate.M == 1 && _rows.Length > 0 && Direction(c, n == 1 ? 1 : 4) is var reach && 0 < reach)
            {
                Raise(c, reach, slope * slope);
            }

            return true;
        }

        private static double Least(double a, double b) => a < b ? a : b;

        // Whether another channel has been heard since this one's run began, and has been rejected for less long.
        private static bool Supports(RobustChannel other, RobustChannel c) => other.Run.Length < c.Run.Length && other.Idle <= c.Run.Age;

        private bool IsHeld(int state, RobustChannel c)
        {
            bool held = false;
            for (var other = (RobustChannel?)_estimate.First; other != null; other = (RobustChannel?)other.Next)
            {
                held |= other.H[state] != 0 && Supports(other, c);
            }

            return held;
        }

        // With W the covariance that the signal's process noise adds over some periods, this finds W hᵀ, the direction
        // in which that noise would have moved the state, and returns h W hᵀ.
        private double Direction(Channel c, double periods)
        {
            int n = _estimate.N, whole = periods < 2 ? 1 : periods < Longest ? (int)periods : Longest;
            if (c != _channel || whole != _periods || _estimate.Model.Nonlinear != null)
            {
                _channel = c;
                FindDirection(c, n * ((_periods = whole) - 1));
            }

            // Noise may take up to n periods to reach a reading.
            double reach = c.Dot(_direction);
            return 1e-200 < reach ? reach : whole < Least(n, Longest) ? Direction(c, n) : 0;
        }

        private void FindDirection(Channel c, int last)
        {
            double[] f = _estimate.Model.F.Data, q = _estimate.RaisedQ, rows = _rows, v = _direction, next = _estimate.Next;
            int n = _estimate.N, signal = _estimate.Model.SignalStates;
            Array.Copy(c.H, rows, n);
            for (int k = n; k < last + n; k++)
            {
                double sum = 0;
                for (int from = k - k % n - n, at = k % n; at < f.Length; at += n)
                {
                    sum += rows[from++] * f[at];
                }

                rows[k] = sum;
            }

            // W hᵀ = Σ Fʲ Q (h Fʲ)ᵀ, by Horner's rule.
            Array.Clear(v, 0, n);
            for (int row = last; row >= 0; row -= n)
            {
                for (int i = 0, at = 0; i < signal; i++)
                {
                    double sum = 0;
                    for (int j = 0; j < n; j++, at++)
                    {
                        sum += f[at] * v[j] + q[at] * rows[row + j];
                    }

                    next[i] = sum;
                }

                Array.Copy(next, v, signal);
            }
        }

        // Acts as if the drift had been high enough to add this variance to the reading, and keeps it there.
        // An altitude's input foresees every real move, so there the variance goes to the height alone.
        private void Raise(RobustChannel c, double reach, double variance)
        {
            if (_estimate.Model.Motion is { Preset: Preset.Altitude })
            {
                double[] p = _scheduler.Recall().P;
                p[0] += variance;
                Distrust(c, p);
                return;
            }

            Drift drift = _estimate.Drift;
            double factor = Least(variance / reach, drift.Most - 1);
            Riccati.AddOuter(_scheduler.Recall().P, factor / reach, _direction, _direction, _estimate.N);
            drift.Set(drift.Factor < factor ? factor : drift.Factor);
            for (var each = (RobustChannel?)_estimate.First; each != null; each = (RobustChannel?)each.Next)
            {
                each.Wake();
            }
        }

        // An input speaks for the states that no jump touches. But if the sensor keeps running away in one direction,
        // the input is what is wrong, so their variances double for every thirty readings that this goes on, and
        // after three hundred they grow a thousandfold.
        private void Distrust(RobustChannel c, double[] p)
        {
            double e = c.Finding == Finding.Lag ? c.Bias : c.Residual;
            int before = _sameWay;
            _sameWay = 0 < e * _lastError && c.SinceFollowed < 10 * Longest ? before + (int)c.SinceFollowed : 0;
            _lastError = e;
            for (int i = 0, n = _estimate.N; _sameWay / 30 > before / 30 && i < _estimate.Model.SignalStates; i++)
            {
                p[i * n + i] *= c.H[i] != 0 ? 1 : _sameWay < 300 ? 2 : 1000;
            }
        }
    }
}
