namespace Mcckf.Nano.Math
{
    /// <summary>Channels that are angles: their innovations go the short way round, and their states stay in one turn.</summary>
    internal sealed class Angles
    {
        private readonly double[] _periods, _starts;

        // The state that each channel reads, if adding a turn to it changes nothing else; otherwise −1.
        private readonly int[] _states;

        internal Angles(Model model, double[] periods, SparseMatrix h)
        {
            _periods = periods;
            _starts = new double[periods.Length];
            _states = new int[periods.Length];
            for (int c = 0; c < periods.Length; c++)
            {
                bool free = periods[c] != 0 && h.Starts[c + 1] - h.Starts[c] == 1;
                int state = free ? h.Columns[h.Starts[c]] : -1;
                for (int i = 0; free && i < model.States; i++)
                {
                    free = model.F[i, state] == (i == state ? 1 : 0);
                }

                for (int other = 0; free && other < periods.Length; other++)
                {
                    free = model.H[other, state] == 0 || (model.H[other, state] == 1 && periods[other] == periods[c]);
                }

                _states[c] = free ? state : -1;
            }
        }

        internal void Reset() => System.Array.Clear(_starts, 0, _starts.Length);

        internal double Shorten(int channel, double difference)
        {
            double period = _periods[channel];
            return period == 0 ? difference : Scalar.Wrap(difference, -period / 2, period);
        }

        /// <summary>Estimates follow the sensor's convention: 0 to 360 until it reports a negative angle, then ±180.</summary>
        internal void Learn(double[] sample, double[] weights)
        {
            for (int c = 0; c < sample.Length; c++)
            {
                if (0.1 < weights[c] && (sample[c] < 0 || _periods[c] / 2 < sample[c]))
                {
                    _starts[c] = sample[c] < 0 ? -_periods[c] / 2 : 0;
                }
            }
        }

        internal void Normalise(double[] x)
        {
            for (int c = 0; c < _states.Length; c++)
            {
                if (_states[c] >= 0)
                {
                    x[_states[c]] = Scalar.Wrap(x[_states[c]], _starts[c], _periods[c]);
                }
            }
        }
    }
}
