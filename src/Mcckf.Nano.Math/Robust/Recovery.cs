using System;

namespace Mcckf.Nano.Math
{
    /// <summary>What a run of rejected readings turned out to be.</summary>
    internal enum Verdict
    {
        /// <summary>They do not agree, or another channel contradicts them. X and P are as they were.</summary>
        Outliers,

        /// <summary>They fit the model from a new level or slope. X and P now predict the latest of them.</summary>
        Jump,

        /// <summary>They follow a signal that the model does not explain. X is at the latest, and P is unknown.</summary>
        Lost,
    }

    /// <summary>
    /// Keeps the robust filter from locking out. It goes back to the start of a run of rejected readings, forgets part of
    /// the state, and filters them again. If they now agree, that second track replaces the first.
    /// </summary>
    internal sealed class Recovery
    {
        // A replay costs a Riccati step for each period, with a reading or without.
        private const int LongestReplay = 4096;

        // Beyond 4σ a reading is evidence of a jump, up to a cap so that no single one decides.
        private const double Evidence = 16, MostEvidence = 50, Agreement = 9;

        private readonly Tracker _tracker;
        private readonly Track _track;
        private readonly Watch[] _watches;
        private readonly double[] _x, _p, _sample;

        // The states that another channel still vouches for.
        private readonly bool[] _held;

        internal Recovery(Tracker tracker, Watch[] watches)
        {
            _tracker = tracker;
            _track = tracker.Track;
            _watches = watches;
            _x = new double[_track.N];
            _p = new double[_track.N * _track.N];
            _held = new bool[_track.N];
            _sample = new double[_track.M];
        }

        /// <summary>Judges a channel's run, which ends in the current reading. Overwrites the innovations and weights.</summary>
        internal Verdict Examine(int channel)
        {
            Watch watch = _watches[channel];
            double evidence = 0;
            int span = 0;
            for (int i = 0; i < watch.Count; i++)
            {
                evidence += watch.Suspects[i].Distance < MostEvidence ? watch.Suspects[i].Distance : MostEvidence;
                span += i == 0 ? 0 : watch.Suspects[i].Steps;
            }

            // A run that fills the memory is evidence by its length.
            if ((evidence <= Evidence * watch.Patience && watch.Run < 2 * watch.Suspects.Length) || !FindFreeStates(channel, span))
            {
                return Verdict.Outliers;
            }

            _tracker.Interrupt();
            Array.Copy(_track.X, _x, _x.Length);
            Array.Copy(_track.P, _p, _p.Length);
            for (int first = 0; first + watch.Patience <= watch.Count && span <= LongestReplay; first++)
            {
                // A step is there in full at once. A change of slope creeps in, and must not pass for a small step.
                bool abrupt = Evidence < watch.Suspects[first].Distance;
                if ((abrupt && TryReplay(channel, first, levelOnly: true)) || TryReplay(channel, first, levelOnly: false))
                {
                    return Verdict.Jump;
                }
            }

            if (!IsSmooth(watch) && watch.Run < 20 * watch.Patience)
            {
                return Verdict.Outliers;
            }

            Open(channel, watch.Suspects[watch.Count - 1], levelOnly: false);
            return Verdict.Lost;
        }

        // Whether the readings lie much closer to each other than to the track. A longer run needs less of that.
        private static bool IsSmooth(Watch watch)
        {
            double apart = 0, away = 0;
            for (int i = 1; i < watch.Count; i++)
            {
                apart += Scalar.Abs(watch.Suspects[i].Innovation - watch.Suspects[i - 1].Innovation);
                away += Scalar.Abs(watch.Suspects[i].Innovation);
            }

            return apart < 0.0025 * (watch.Count < 10 ? watch.Count * watch.Count : 100) * away;
        }

        // A live channel with a shorter run holds the states that it reads. Returns false if this channel has no other.
        private bool FindFreeStates(int channel, int span)
        {
            SparseMatrix h = _track.H;
            Array.Clear(_held, 0, _held.Length);
            for (int c = 0; c < _watches.Length; c++)
            {
                bool vouches = _watches[c].Run < _watches[channel].Run && _watches[c].Idle <= span;
                for (int k = h.Starts[c]; vouches && k < h.Starts[c + 1]; k++)
                {
                    _held[h.Columns[k]] = true;
                }
            }

            bool free = false;
            for (int k = h.Starts[channel]; k < h.Starts[channel + 1]; k++)
            {
                free |= !_held[h.Columns[k]];
            }

            return free;
        }

        // Goes back to a reading, and forgets the states that the channel reads, or all that are free.
        private void Open(int channel, Suspect suspect, bool levelOnly)
        {
            Array.Copy(suspect.X, _track.X, _x.Length);
            for (int j = 0; j < _held.Length; j++)
            {
                if (!_held[j] && (!levelOnly || _track.Model.H[channel, j] != 0))
                {
                    _tracker.Prior.Forget(j);
                }
            }

            _tracker.Prior.Seed(channel, suspect.Innovation);
        }

        private bool TryReplay(int channel, int first, bool levelOnly)
        {
            Watch watch = _watches[channel];
            Suspect latest = watch.Suspects[watch.Count - 1];
            Open(channel, watch.Suspects[first], levelOnly);

            // Spikes fall on a line by chance more often than on a level, so a step with a new slope needs one more reading.
            int needed = watch.Patience + (!levelOnly && Evidence < watch.Suspects[first].Distance ? 1 : 0);
            bool sound = true;
            for (int i = first, misses = 0; sound && misses <= watch.Count - first - needed; i++)
            {
                Suspect suspect = watch.Suspects[i];
                Offer(channel, suspect.Reading);
                double e = _track.Innovation[channel];
                double variance = _track.Model.R[channel, channel] + _track.H.Quadratic(channel, _track.P, _track.N);
                bool agrees = (suspect.Innovation < 0) == (latest.Innovation < 0) && e * e < Agreement * variance;
                if (suspect == latest)
                {
                    if (agrees)
                    {
                        return true;
                    }

                    break;
                }

                misses += agrees ? 0 : 1;
                _track.Weights[channel] = agrees ? 1 : 0;
                for (int step = 0; sound && step < watch.Suspects[i + 1].Steps; step++)
                {
                    sound = _tracker.Plain.Step();
                    Array.Copy(_track.Next, _track.X, _x.Length);
                    _track.Weights[channel] = 0;
                }
            }

            Array.Copy(_x, _track.X, _x.Length);
            Array.Copy(_p, _track.P, _p.Length);
            return false;
        }

        // Forms the innovation of a sample that holds this reading alone.
        private void Offer(int channel, double reading)
        {
            for (int c = 0; c < _sample.Length; c++)
            {
                _sample[c] = c == channel ? reading : double.NaN;
                _track.Weights[c] = 0;
            }

            _tracker.Innovate(_sample);
        }
    }
}
