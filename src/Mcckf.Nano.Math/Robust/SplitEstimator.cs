namespace Mcckf.Nano.Math
{
    /// <summary>
    /// Runs a robust filter on each independent part of a model. Three axes then cost three small steps and not one
    /// large one, and nothing that happens on one axis can touch another.
    /// </summary>
    internal sealed class SplitEstimator : Estimator
    {
        private readonly Part[] _parts;
        private readonly RobustTracker[] _trackers;
        private readonly double[][] _samples;

        // For each state of the whole, its part and its index there.
        private readonly int[] _partOf, _indexOf;

        internal SplitEstimator(Model model, Part[] parts, int patience) : base(model, 1)
        {
            _parts = parts;
            _trackers = new RobustTracker[parts.Length];
            _samples = new double[parts.Length][];
            _partOf = new int[model.States];
            _indexOf = new int[model.States];
            for (int p = 0; p < parts.Length; p++)
            {
                _trackers[p] = new RobustTracker(parts[p].Of(model), patience);
                _samples[p] = new double[parts[p].Channels.Length];
                for (int i = 0; i < parts[p].States.Length; i++)
                {
                    _partOf[parts[p].States[i]] = p;
                    _indexOf[parts[p].States[i]] = i;
                }

                Gather(p);
            }
        }

        /// <summary>The costliest phase that a part is in.</summary>
        internal override Phase Phase
        {
            get
            {
                Phase phase = Phase.FixedGain;
                foreach (RobustTracker tracker in _trackers)
                {
                    phase = tracker.Phase < phase ? tracker.Phase : phase;
                }

                return phase;
            }
        }

        internal override bool Step(double[] sample)
        {
            bool sound = true;
            Jumps = 0;
            for (int p = 0; p < _parts.Length; p++)
            {
                RobustTracker tracker = _trackers[p];
                int[] channels = _parts[p].Channels;
                double[] own = _samples[p];
                for (int c = 0; c < own.Length; c++)
                {
                    own[c] = sample[channels[c]];
                }

                if ((tracker.Kernel == null || !tracker.Kernel.TryStep(own[0])) && !tracker.Step(own))
                {
                    Failure = tracker.Failure;
                    sound = false;
                }

                Jumps += tracker.Jumps;
                Gather(p);
            }

            return sound;
        }

        internal override void Refresh()
        {
            for (int i = 0; i < _partOf.Length; i++)
            {
                RobustTracker tracker = _trackers[_partOf[i]];
                if (_indexOf[i] == 0)
                {
                    tracker.Refresh();
                }

                FilteredVariance[i] = tracker.FilteredVariance[_indexOf[i]];
                PredictedVariance[i] = tracker.PredictedVariance[_indexOf[i]];
            }
        }

        internal override double Covariance(int row, int column) =>
            _partOf[row] == _partOf[column] ? _trackers[_partOf[row]].Covariance(_indexOf[row], _indexOf[column]) : 0;

        internal override void Reset()
        {
            Jumps = 0;
            Failure = null;
            for (int p = 0; p < _parts.Length; p++)
            {
                _trackers[p].Reset();
                Gather(p);
            }
        }

        private void Gather(int p)
        {
            RobustTracker tracker = _trackers[p];
            int[] states = _parts[p].States, channels = _parts[p].Channels;
            for (int i = 0; i < states.Length; i++)
            {
                State[states[i]] = tracker.State[i];
                Predicted[states[i]] = tracker.Predicted[i];
            }

            for (int c = 0; c < channels.Length; c++)
            {
                Innovation[channels[c]] = tracker.Innovation[c];
                Weights[channels[c]] = tracker.Weights[c];
            }
        }
    }
}
