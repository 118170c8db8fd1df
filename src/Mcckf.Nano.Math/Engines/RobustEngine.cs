namespace Mcckf.Nano.Math
{
    /// <summary>The engine of the robust filter: a start that no outlier harms, and an answer to what its channels find.</summary>
    internal sealed class RobustEngine : KalmanEngine
    {
        // Contradictions at the start say that a first reading was wild. This many say that many are, or that the noise is too small.
        private const int MostFalseStarts = 4;

        private readonly Recovery _recovery;
        private readonly int _patience;
        private int _unconfirmed, _falseStarts, _sinceSearch;

        private RobustEngine(Riccati plain, UnrolledRiccati? unrolled, Recursion? recursion, int patience)
            : base(plain, unrolled, recursion, unrolled == null ? 8 : 128)
        {
            _recovery = new Recovery(Estimate, Prior, Scheduler);
            _patience = patience;
        }

        internal static RobustEngine Create(Model model, int patience, double agility, bool isPart)
        {
            var estimate = new Estimate(model, 1, patience, agility);
            if (!model.R.IsDiagonal)
            {
                return new RobustEngine(new JointRiccati(estimate, 0, joseph: false), null, null, patience);
            }

            // The plain Riccati step costs about as much as n/2 columns. An unrolled one is beaten only by an unrolled
            // recursion or, from five states, by any fixed gain. One small part of several is not worth a recursion's room.
            int n = model.States;
            UnrolledRiccati? unrolled = UnrolledRiccati.For(estimate);
            var recursion = new FusedRecursion(estimate, unrolled == null ? (n + 1) / 2 : UnrolledRecursion.HasRankOne(n) ? 1 : 0);
            bool pays = model.Nonlinear == null && (n > 2 || (!isPart && UnrolledRecursion.FixedGain(recursion) != null));
            return new RobustEngine(new Riccati(estimate), unrolled, pays ? recursion : null, patience);
        }

        internal override void Reset()
        {
            base.Reset();
            _recovery.Reset();
            _unconfirmed = _falseStarts = _sinceSearch = 0;
        }

        protected override bool TryStart(double[] sample)
        {
            _falseStarts = _unconfirmed > 0 ? _falseStarts : 0;
            _unconfirmed = sample.Length == 1 && Latest == null ? Estimate.Model.SignalStates + 1 : 0;
            return base.TryStart(sample);
        }

        protected override bool Follow(double[] sample)
        {
            if (_unconfirmed > 0)
            {
                Confirm(sample);
            }

            bool moved = Latest != null && TryRelocate();
            for (var c = (RobustChannel?)Estimate.First; c != null; c = (RobustChannel?)c.Next)
            {
                if (c.Finding != Finding.None)
                {
                    moved |= Answer(c, sample[c.Index]);
                    c.Finding = Finding.None;
                    c.Pending = false;
                }
            }

            if (moved)
            {
                Estimate.Predict(overInterval: false);
                Estimate.Normalise(sample);
            }

            return _unconfirmed == 0;
        }

        // The first n readings define the estimate, so any of them could be the outlier. Until one more agrees, a
        // contradiction starts the filter again. An early outlier then shows in its own row only.
        private void Confirm(double[] sample)
        {
            Channel c = Estimate.First;
            double e = Innovation[0], variance = Expected(0);
            if (!(e * e < Math.Channel.Absurd))
            {
                return;
            }

            if (9 * variance < e * e && TryStart(sample))
            {
                // The last start takes the signal to be at rest, so that no two readings can send the estimate off on a slope.
                if (++_falseStarts == MostFalseStarts)
                {
                    Prior.Spread(Scheduler.Plain.P, 1);
                    _unconfirmed = 1;
                }

                TryStep(sample, declined: false);
                Innovation[0] = e;
                c.Variance = variance;
            }

            _unconfirmed--;
        }

        // One channel that is rejected is a bad channel, unless that goes on for very long. Two or more, with readings
        // that agree on another place, are a lost filter.
        private bool TryRelocate()
        {
            int rejected = 0, lost = 0, age = 0;
            for (var c = (RobustChannel?)Estimate.First; c != null; c = (RobustChannel?)c.Next)
            {
                if (c.Run.Length >= _patience)
                {
                    rejected++;
                    lost += c.Run.IsLost ? 1 : 0;
                    age = c.Run.Age;
                }
            }

            _sinceSearch = rejected + lost < 2 ? 0 : _sinceSearch + 1;
            if (_sinceSearch % (_patience * Estimate.M * (rejected < 2 ? 10 : 1) + 1) != 1 || !Estimate.Model.Nonlinear!.CanLocate)
            {
                return false;
            }

            for (var c = (RobustChannel?)Estimate.First; c != null; c = (RobustChannel?)c.Next)
            {
                Latest![c.Index] = c.Idle > age ? double.NaN : Latest[c.Index];
            }

            if (!TryLocate(force: 2 * lost > Estimate.M))
            {
                return false;
            }

            Relocate();
            Jumps++;
            JumpAge = age;
            for (var c = (RobustChannel?)Estimate.First; c != null; c = (RobustChannel?)c.Next)
            {
                c.Followed(wasEvent: false, wasCalm: false);
                c.Finding = Finding.None;
            }

            return true;
        }

        // Returns whether the reading was taken in after all.
        private bool Answer(RobustChannel c, double reading)
        {
            bool wasEvent = c.Finding == Finding.Manoeuvre, wasCalm = !Estimate.Drift.Raised;
            if (c.Finding == Finding.Lag)
            {
                _recovery.CatchUp(c);
            }
            else if (!wasEvent || !_recovery.TryManoeuvre(c))
            {
                // A measurement that can locate the state does that in place of a jump along one gradient.
                if (!c.Run.HasJumped || (Estimate.M > 1 && Latest != null && Estimate.Model.Nonlinear!.CanLocate) || !_recovery.TryJump(c))
                {
                    return false;
                }

                Jumps++;
                JumpAge = c.Run.JumpAge;
                wasEvent = c.Run.HasTrend && !c.Run.HasLevel;
            }

            Scheduler.Recall().Measure(c, c.Shorten(reading - c.Dot(State)), State);
            c.Followed(wasEvent, wasCalm);
            Weights[c.Index] = 1;
            return true;
        }
    }
}
