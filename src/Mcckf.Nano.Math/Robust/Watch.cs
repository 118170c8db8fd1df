namespace Mcckf.Nano.Math
{
    /// <summary>
    /// Weighs one channel's readings, and remembers the run of doubtful ones that may turn out to be a real jump.
    /// Distances are d² = e² / (hPhᵀ + r). docs/mathematics.md gives the reason for each constant.
    /// </summary>
    internal sealed class Watch
    {
        /// <summary>Up to this distance a reading always has weight 1.</summary>
        internal const double FlatTop = 4;

        private const double Mild = 9, Moderate = 12, Doubtful = 16, Gross = 100, Hopeless = 200, Decay = 0.575;
        private const int Longest = 1000000;

        internal readonly int Patience;

        /// <summary>The latest readings of the run, oldest first. There is room for a few that will not agree.</summary>
        internal readonly Suspect[] Suspects;

        /// <summary>How many readings in a row were beyond the flat top, and how many of them are remembered.</summary>
        internal int Run, Count;

        /// <summary>Steps since the last reading. It is kept up during a run, and wherever no kernel takes the steps.</summary>
        internal int Idle;

        /// <summary>A distance up to this needs no call to <see cref="Weigh"/>. It is negative unless the last weight was a plain 1.</summary>
        internal double Gate;

        /// <summary>The largest distance that a kernel may weigh: the flat top, if one more doubt gets the run examined.</summary>
        internal double Limit;

        /// <summary>Whether a reading has borne the track out since it started from the samples.</summary>
        internal bool Confirmed;

        private readonly double[] _x;
        private readonly double _calmLimit;

        // Recent close calls, and the share of doubtful readings that were not gross: high where the noise has a heavy tail.
        private double _unrest, _tail;

        // How many mild readings must pass before the flat top widens again.
        private int _wary;

        internal Watch(int patience, double[] x)
        {
            Patience = patience;
            _x = x;
            _calmLimit = patience == 1 ? FlatTop : Kernel.Widest;
            Suspects = new Suspect[patience + 5];
            for (int i = 0; i < Suspects.Length; i++)
            {
                Suspects[i] = new Suspect(x.Length);
            }

            Clear();
        }

        internal void Clear()
        {
            _wary = 0;
            _unrest = 0;
            _tail = 0.5;
            Gate = Calm();
        }

        /// <summary>Notes a reading within the flat top, which ends a run. Returns the next <see cref="Gate"/>.</summary>
        internal double Calm()
        {
            Run = 0;
            Count = 0;
            Idle = 0;
            Limit = _calmLimit;
            if (_unrest < 0.1)
            {
                _unrest = 0;
                return FlatTop;
            }

            _unrest *= Decay;
            return -1;
        }

        /// <summary>The weight of a reading, given its distance (NaN if it is missing) and hPhᵀ / r.</summary>
        internal double Weigh(double reading, double innovation, double distance, double spread)
        {
            double lambda = 0;
            if (distance <= FlatTop)
            {
                Gate = Calm();
                return 1;
            }

            if (distance <= double.MaxValue)
            {
                Suspect[] suspects = Suspects;
                if (Count > 0)
                {
                    MakeRoom(suspects, distance);
                }

                Suspect suspect = suspects[Count++];
                suspect.Reading = reading;
                suspect.Innovation = innovation;
                suspect.Distance = distance;
                suspect.Steps = Idle + 1;
                System.Array.Copy(_x, suspect.X, _x.Length);
                Idle = 0;
                Limit = ++Run + 1 < Patience ? Kernel.Widest : FlatTop;

                // Where the noise has shown no heavy tail, the top stays flat out to 3σ and the gain can stay fixed.
                lambda = Hopeless <= distance ? 0 : distance < Mild && _wary == 0 ? 1 : Doubt(distance, spread);
                _tail = distance < Doubtful ? _tail : 0.95 * _tail + (distance < Gross ? 0.05 : 0);
            }
            else
            {
                Idle += Idle < Longest ? 1 : 0;
            }

            _unrest = _unrest < 0.1 ? 0 : Decay * _unrest;
            Gate = -1;
            return lambda;
        }

        private double Doubt(double distance, double spread)
        {
            _wary = distance < Mild ? _wary - 1 : Moderate < distance && distance < Gross ? 4 : _wary;

            // The share of a full update that the reading deserves, then the weight that comes near to giving it.
            double gain = spread / (1 + spread), size = 24 * (1 + _unrest) * (1 + 4 * _tail * _tail * gain);
            double z = 1 + (distance - FlatTop) / size, share = 1 / (z * z * z * z);

            // Right or wrong, a close call leaves the track less sure than P says, and more so the higher the gain.
            _unrest += distance < Gross ? 4.5 * gain * gain : 0;
            return 0.65 * share / (1 + 0.55 * (1 - share) * spread);
        }

        private void MakeRoom(Suspect[] suspects, double distance)
        {
            if (distance < Mild && Hopeless < suspects[Count - 1].Distance)
            {
                // The signal is back on the track: that burst is over.
                Run = Count = 0;
            }
            else if (Count == suspects.Length)
            {
                Suspect oldest = suspects[0];
                for (int i = 1; i < Count; i++)
                {
                    suspects[i - 1] = suspects[i];
                }

                suspects[--Count] = oldest;
                Run -= Run < Longest ? 0 : 1;
            }
        }
    }
}
