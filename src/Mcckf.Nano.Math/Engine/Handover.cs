using System;

namespace Mcckf.Nano.Math
{
    /// <summary>
    /// Chooses between the Riccati step and a low-rank recursion. The recursion is cheaper, but never forgets a rounding
    /// error: it stays at the size it had when P was largest. So whenever P has shrunk, or the recursion cannot go on,
    /// one Riccati step gives an exact ΔP, and the recursion starts again from its factors.
    /// </summary>
    internal sealed class Handover
    {
        // ΔP is a difference of two rounded matrices, so entries this far below P are noise.
        private const double RankTolerance = 1e-14;

        // A column that adds this share of a variance no longer changes the sum.
        private const double Negligible = 1e-16;

        // A variance that decays to nothing is followed down to this share of its natural scale, and not into subnormals.
        private const double Floor = 1e-40;
        private const int ReviewPeriod = 32, RetryPeriod = 16, MaxAge = 512;

        internal readonly Recursion Recursion;
        internal bool Running;

        /// <summary>Steps left before the recursion is reviewed or, while it is not running, before it is tried again.</summary>
        internal int Countdown;

        private readonly Track _track;
        private readonly Riccati _riccati;
        private readonly BunchKaufman _factors;
        private readonly Matrix _change;
        private readonly double[] _naturalScale, _peak, _scale;
        private int _age;

        internal Handover(Recursion recursion, Riccati riccati, double[] naturalScale)
        {
            int n = recursion.Track.N;
            Recursion = recursion;
            _track = recursion.Track;
            _riccati = riccati;
            _naturalScale = naturalScale;
            _factors = new BunchKaufman(n, recursion.Capacity);
            _change = new Matrix(n, n);
            _peak = new double[n];
            _scale = new double[n];
        }

        /// <summary>The rank that the latest factorisation found.</summary>
        internal int Rank => _factors.Rank;

        /// <summary>One step, by either way. <paramref name="usual"/> tells that every channel has its usual weight.</summary>
        internal bool Step(bool usual)
        {
            if (Running)
            {
                if (Recursion.TryStep())
                {
                    if (Recursion.Rank > 0 && --Countdown <= 0)
                    {
                        Review();
                    }

                    return true;
                }

                Stop(RetryPeriod);
            }

            if (Countdown > 0 || !usual)
            {
                Countdown -= Countdown > 0 ? 1 : 0;
                return _riccati.Step();
            }

            return StepAndFactor();
        }

        /// <summary>Takes Riccati steps from here on, for at least <paramref name="steps"/> of them.</summary>
        internal void Stop(int steps)
        {
            if (Running)
            {
                _track.Mirror();
            }

            Running = false;
            Countdown = steps;
        }

        // Lines 2 to 4 of each of the paper's algorithms.
        private bool StepAndFactor()
        {
            Track track = _track;
            int n = track.N;
            double[] change = _change.Data;
            Array.Copy(track.P, change, n * n);
            bool steady = Recursion.Prepare();
            if (!_riccati.Step())
            {
                return false;
            }

            for (int i = 0; i < n; i++)
            {
                double before = change[i * n + i], after = _peak[i] = track.P[i * n + i] + Floor * _naturalScale[i];
                _scale[i] = before + after;
                steady &= before <= 100 * after;
            }

            for (int k = 0; k < n * n; k++)
            {
                change[k] = track.P[k] - change[k];
            }

            for (int c = 0; c < track.M; c++)
            {
                // Beyond this, the filtered variance is a difference that has lost six digits.
                steady &= track.HPHt[c] <= 1e6 * track.Sensor.R[c];
            }

            Running = _factors.TryFactor(_change, _scale, RankTolerance) && steady;
            Countdown = Running ? ReviewPeriod : RetryPeriod;
            if (Running)
            {
                _age = 0;
                _factors.ReduceToSigns();
                Recursion.Start(_factors.L, _factors.M);
            }

            return true;
        }

        /// <summary>Drops the columns that have decayed, and stops the recursion if its rounding errors may have come to matter.</summary>
        internal void Review()
        {
            int n = _track.N;
            bool shrunk = false;
            for (int i = 0; i < n; i++)
            {
                double variance = _track.P[i * n + i] + Floor * _naturalScale[i], peak = _peak[i];
                _peak[i] = peak < variance ? variance : peak;
                shrunk |= 100 * variance < peak;
                _scale[i] = Negligible * variance;
            }

            Recursion.Prune(_scale);
            Countdown = ReviewPeriod;
            _age += _age < MaxAge ? ReviewPeriod : 0;

            // Several columns turn parallel as they decay. A new factorisation finds how few are still needed.
            if (shrunk || (Recursion.Rank > 1 && _age >= MaxAge))
            {
                Stop(0);
            }
        }
    }
}
