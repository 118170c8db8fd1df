using System;

namespace Mcckf.Nano.Math
{
    /// <summary>
    /// Hands the covariance to the cheapest step that can carry it. A recursion is cheaper than a Riccati step, but
    /// never forgets a rounding error, which stays at the size it had when P was largest. So whenever P has shrunk, or
    /// the recursion cannot go on, a Riccati step gives an exact ΔP, and the recursion starts again from its factors.
    /// </summary>
    internal sealed class Scheduler
    {
        // ΔP is a difference of two rounded matrices, so entries this far below P are noise.
        private const double RankTolerance = 1e-14;

        // A column that adds this share of a variance no longer changes the sum.
        private const double Negligible = 1e-16;

        // A variance that decays to nothing is followed down to this share of its natural scale, and not into subnormals.
        private const double Floor = 1e-40;

        // In steps: how often a recursion is reviewed, when its columns are factored anew, and the longest wait for another try.
        private const int ReviewPeriod = 32, MaxAge = 512, LongestWait = 128;

        internal readonly Riccati Plain;

        /// <summary>The step that holds P, and the one to offer samples to, which may be an unrolled form of it.</summary>
        internal CovarianceStep Owner;
        internal Step Current;

        private readonly Estimate _estimate;
        private readonly Prior _prior;
        private readonly UnrolledRiccati? _unrolled;
        private readonly Recursion? _recursion;
        private readonly UnrolledRecursion? _fixedGain, _rankOne, _special;
        private readonly BunchKaufman? _factors;
        private readonly Matrix? _change;
        private readonly double[]? _peak, _scale;
        private readonly int _shortestWait;
        private int _age;
        private bool _due;

        /// <param name="plain">The plain step.</param>
        /// <param name="prior">The states' scales.</param>
        /// <param name="unrolled">A faster Riccati step, if there is one.</param>
        /// <param name="recursion">The recursion to go over to when the weights are steady, if there is one.</param>
        /// <param name="shortestWait">How many usual samples in a row make that worth a try.</param>
        internal Scheduler(Riccati plain, Prior prior, UnrolledRiccati? unrolled, Recursion? recursion, int shortestWait)
        {
            Current = Owner = Plain = plain;
            _estimate = plain.Estimate;
            _estimate.Drift.Changed = Rescale;
            _prior = prior;
            _unrolled = unrolled;
            unrolled?.Load();
            _recursion = recursion;
            _shortestWait = recursion == null ? 4096 : shortestWait;
            if (recursion is FusedRecursion fused)
            {
                _fixedGain = UnrolledRecursion.FixedGain(fused);
                _rankOne = fused.Capacity == 0 ? null : UnrolledRecursion.RankOne(fused);
                _special = fused.Capacity == 0 ? null : UnrolledRecursion.Special(fused);
            }

            if (recursion != null)
            {
                _factors = new BunchKaufman(_estimate.N, recursion.Capacity);
                _change = new Matrix(_estimate.N, _estimate.N);
                _peak = new double[_estimate.N];
                _scale = new double[_estimate.N];
            }
        }

        /// <summary>The rank that the latest factorisation found.</summary>
        internal int Rank => _factors!.Rank;

        internal Phase Phase => Owner != _recursion ? Phase.Riccati : _recursion.Rank > 0 ? Phase.Chandrasekhar : Phase.FixedGain;

        /// <summary>Whether a sample can go straight to the current step. Only a generated step brings the inputs in by itself.</summary>
        internal bool IsDirect => !_due && (Current == Plain ? _unrolled == null && _estimate.Inputs.Length == 0
            : Current != _recursion || _estimate.Inputs.Length == 0);

        /// <summary>Gives the plain step the covariance to start from, as P(k+1|k). The caller fills in what this returns.</summary>
        internal double[] Restart(bool factorAtOnce)
        {
            Current = Owner = Plain;
            Plain.IsPredicted = true;
            _due = factorAtOnce && _recursion != null;
            _estimate.First.ReviewPeriod = _shortestWait;
            return Plain.P;
        }

        /// <summary>Takes a sample that the current step may already have declined. Returns false if no step can.</summary>
        internal bool Take(double[] sample, bool declined)
        {
            if (_estimate.Interval >= 0)
            {
                _due = false;
                if (Owner == _recursion)
                {
                    Recall();
                }
            }

            if (!declined && !_due && Current != Plain && Took(Current, sample))
            {
                return true;
            }

            Recall(predicted: true);
            return _due ? TakeAndFactor(sample) : Took(Plain, sample);
        }

        /// <summary>Moves P to the plain step: P(k|k), unless a recursion has it and the step to come is periodic.</summary>
        internal Riccati Recall(bool predicted = false)
        {
            if (Owner == _recursion)
            {
                ReadRecursion(predicted);

                // A stay too short to pay for its factorisation makes the next wait longer.
                Wait(longer: _age < 2 * ReviewPeriod && _recursion.Rank > 0);
            }
            else if (Owner != Plain)
            {
                Owner.Read(Plain.P);
            }

            Current = Owner = Plain;
            return Plain;
        }

        /// <summary>P(k+1|k) of the periodic model, in room that holds until the next step.</summary>
        internal double[] Predict()
        {
            Retime(Estimate.Periodic);
            if (Owner == _recursion)
            {
                ReadRecursion(predicted: true);
            }
            else if (Owner != Plain)
            {
                Owner.Read(Plain.P);
            }

            double[] p = Plain.Predict();
            Riccati.Mirror(p, _estimate.N);
            return p;
        }

        /// <summary>Decides, after a step, which one is to take the next sample.</summary>
        internal void Review(bool periodic)
        {
            if (Owner == _recursion && _recursion.Countdown <= 0)
            {
                ReviewRecursion(_recursion);
            }

            Channel first = _estimate.First;
            if (first.Pending)
            {
                bool steady = periodic && _recursion != null && Owner != _recursion && !_estimate.Drift.Raised;
                for (Channel? c = first; c != null; c = c.Next)
                {
                    steady &= !c.Disturbed;
                    c.Pending = c.Disturbed = false;
                }

                _due |= steady;
            }

            // Only the plain step keeps its digits when a very wide P collapses.
            if (Owner == Plain && _unrolled != null && !_due && _prior.IsWithin(Plain.P, 100 * Prior.Unknown))
            {
                _unrolled.TakeOver(Plain.P);
                Current = Owner = _unrolled;
            }
        }

        /// <summary>Makes F and Q those of an interval, in every step.</summary>
        internal void Retime(double interval)
        {
            if (interval != _estimate.Interval)
            {
                _estimate.Retime(interval);
                _unrolled?.Load();
            }
        }

        private static bool Took(Step step, double[] sample)
        {
            bool took = step.Update(sample) || !step.Declined;
            step.Declined = false;
            return took;
        }

        private void Rescale()
        {
            _estimate.Rescale();
            _unrolled?.Load();
        }

        private void ReadRecursion(bool predicted)
        {
            if (Plain.IsPredicted = predicted)
            {
                Array.Copy(_recursion!.P, Plain.P, Plain.P.Length);
            }
            else
            {
                _recursion!.Read(Plain.P);
            }
        }

        // Lines 2 to 4 of each of the paper's algorithms, around one Riccati step.
        private bool TakeAndFactor(double[] sample)
        {
            Recursion recursion = _recursion!;
            double[] change = _change!.Data, p = recursion.P;
            Plain.Predict(change);
            Riccati.Mirror(change, _estimate.N);
            Array.Copy(change, Plain.P, change.Length);
            Plain.IsPredicted = true;
            _due = false;
            bool steady = recursion.Prepare(_change);
            if (!Took(Plain, sample))
            {
                return false;
            }

            Plain.Predict(p);
            Riccati.Mirror(p, _estimate.N);
            for (int i = 0, n = _estimate.N; i < n; i++)
            {
                double before = change[i * n + i], after = _peak![i] = p[i * n + i] + Floor * _prior.Scale[i];
                _scale![i] = before + after;
                steady &= before <= 100 * after;
            }

            for (int k = 0; k < p.Length; k++)
            {
                change[k] = p[k] - change[k];
            }

            foreach (Channel c in _estimate.Channels)
            {
                // Beyond this, the filtered variance is a difference that has lost six digits.
                steady &= _estimate.Weights[c.Index] == c.Usual && c.Variance <= 1e6 * c.R && !_estimate.Drift.Raised;
            }

            if (_factors!.TryFactor(_change, _scale!, RankTolerance) && steady)
            {
                _age = 0;
                _factors.ReduceToSigns();
                recursion.Start(_factors.L, _factors.M);
                Run(recursion);
            }
            else
            {
                Wait(longer: true);
            }

            return true;
        }

        // Drops the columns that have decayed, and stops the recursion if its rounding errors may have come to matter.
        private void ReviewRecursion(Recursion recursion)
        {
            bool stale = recursion.Rank > 1 && _age >= MaxAge;
            for (int i = 0, n = _estimate.N; i < n; i++)
            {
                double variance = recursion.P[i * n + i] + Floor * _prior.Scale[i], peak = _peak![i];
                _peak[i] = peak < variance ? variance : peak;
                stale |= 100 * variance < peak || !(variance < 1e100);
                _scale![i] = Negligible * variance;
            }

            _age += _age < MaxAge ? ReviewPeriod : 0;
            recursion.Prune(_scale!);
            Run(recursion);

            // Several columns turn parallel as they decay. A new factorisation finds how few are still needed.
            _due = stale;
        }

        private void Run(Recursion recursion)
        {
            UnrolledRecursion? unrolled = recursion.Rank == 0 ? _fixedGain
                : recursion.Rank > 1 ? null
                : _special != null && _special.Applies ? _special : _rankOne;
            unrolled?.Load();
            recursion.Countdown = ReviewPeriod;
            Owner = recursion;
            Current = unrolled ?? (Step)recursion;
        }

        private void Wait(bool longer)
        {
            int wait = _estimate.First.ReviewPeriod;
            wait = longer ? 2 * wait : wait / 2;
            _estimate.First.ReviewPeriod = wait < _shortestWait ? _shortestWait : wait < LongestWait ? wait : LongestWait;
        }
    }
}
