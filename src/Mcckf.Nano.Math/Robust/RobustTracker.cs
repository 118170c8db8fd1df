namespace Mcckf.Nano.Math
{
    /// <summary>The general step with a weight for each reading, a start that no outlier harms, and recovery from a jump.</summary>
    internal sealed class RobustTracker : Tracker
    {
        private readonly Watch[] _watches;
        private readonly Recovery _recovery;
        private readonly double[] _lambdas;
        private int _unconfirmed;

        internal RobustTracker(Model model, int patience) : base(model, 1)
        {
            _lambdas = new double[model.Channels];
            _watches = new Watch[model.Channels];
            for (int c = 0; c < _watches.Length; c++)
            {
                _watches[c] = new Watch(patience, Predicted) { Confirmed = true };
            }

            _recovery = new Recovery(this, _watches);
            if (TwoStateKernel.Fits(model))
            {
                Unrolled = new TwoStateKernel(this, _watches[0]);
            }
            else
            {
                Use(new FusedRecursion(Track, WorthwhileRank()), _watches[0]);
            }
        }

        internal override void Reset()
        {
            base.Reset();
            Jumps = 0;
            Forget(unconfirmed: 0);
        }

        protected override void StartFrom(double[] sample, double[]? hint)
        {
            base.StartFrom(sample, hint);
            Forget(sample.Length == 1 ? Track.N + 1 : 0);
        }

        protected override void Weigh(double[] sample)
        {
            for (int c = 0; c < sample.Length; c++)
            {
                double r = Track.Model.R.Data[c * sample.Length + c], s = Track.H.Quadratic(c, Track.P, Track.N);
                s = s < 0 ? 0 : s;
                double e = Innovation[c], distance = Sensor.IsUsable(e) ? e * e / (r + s) : double.NaN;
                distance = 1e300 < distance ? 1e300 : distance;
                _lambdas[c] = _unconfirmed > 0 && distance <= 1e300
                    ? Confirm(sample, distance)
                    : _watches[c].Weigh(sample[c], e, distance, s / r);
            }

            double lowest = 1;
            for (int c = 0; c < sample.Length; c++)
            {
                if (_watches[c].Run >= _watches[c].Patience && _watches[c].Idle == 0)
                {
                    Recover(c, sample);
                }

                lowest = _lambdas[c] < lowest && Sensor.IsUsable(Innovation[c]) ? _lambdas[c] : lowest;
            }

            // Channels whose noise is correlated cannot be weighed apart.
            for (int c = 0; c < sample.Length; c++)
            {
                Weights[c] = Track.Sensor.Correlated && _lambdas[c] != 0 ? lowest : _lambdas[c];
            }
        }

        // The first n readings define the track, so any of them could be the outlier. Until one more agrees, a
        // contradiction starts the track again. An early outlier then shows in its own row only.
        private double Confirm(double[] sample, double distance)
        {
            if (9 < distance)
            {
                StartFrom(sample, null);
                Innovate(sample);
            }

            _watches[0].Confirmed = --_unconfirmed == 0;
            return 1;
        }

        private void Recover(int c, double[] sample)
        {
            Verdict verdict = _recovery.Examine(c);
            if (verdict != Verdict.Outliers)
            {
                Jumps++;
                _watches[c].Clear();
                _lambdas[c] = 1;
            }

            if (verdict == Verdict.Lost && sample.Length == 1)
            {
                StartFrom(sample, null);
                Confirm(sample, 0);
            }

            Innovate(sample);
        }

        private void Forget(int unconfirmed)
        {
            _unconfirmed = unconfirmed;
            foreach (Watch watch in _watches)
            {
                watch.Clear();
                watch.Confirmed = unconfirmed == 0;
            }
        }

        // The α up to which the fused recursion is cheaper than a Riccati step, by their counts of multiplications.
        private int WorthwhileRank()
        {
            int n = Track.N, m = Track.M, entries = Track.F.Values.Length;
            int rank = (3 * entries * n + (m + 1) * n * n) / (2 * entries + n * n + 8 * m * n + 16);
            return rank < 1 ? 1 : rank > n ? n : rank;
        }
    }
}
