namespace Mcckf.Nano.Math
{
    /// <summary>Keeps the states that angles read within one turn.</summary>
    internal sealed class Angles
    {
        /// <summary>
        /// Where each channel's turn starts. It follows the sensor: 0 until a negative angle comes, then half a turn back.
        /// </summary>
        internal readonly double[] Starts;

        /// <summary>The state that each channel reads, if adding a turn to it changes nothing else; otherwise −1.</summary>
        internal readonly int[] States;

        private readonly double[] _periods;

        internal Angles(Model model, double[] periods)
        {
            _periods = periods;
            Starts = new double[periods.Length];
            States = new int[periods.Length];
            for (int c = 0; c < periods.Length; c++)
            {
                int state = -1, read = 0;
                for (int i = 0; i < model.SignalStates; i++)
                {
                    state = model.H[c, i] == 0 ? state : i;
                    read += model.H[c, i] == 0 ? 0 : 1;
                }

                bool free = periods[c] != 0 && read == 1 && model.Nonlinear == null;
                for (int i = 0; free && i < model.States; i++)
                {
                    free = model.F[i, state] == (i == state ? 1 : 0);
                }

                for (int other = 0; free && other < periods.Length; other++)
                {
                    free = model.H[other, state] == 0 || (model.H[other, state] == 1 && periods[other] == periods[c]);
                }

                States[c] = free ? state : -1;
            }
        }

        internal void Reset() => System.Array.Clear(Starts, 0, Starts.Length);

        /// <summary>Learns the sensor's convention from the accepted readings, and moves both estimates into it.</summary>
        internal void Normalise(double[] sample, double[] weights, double[] filtered, double[] predicted)
        {
            for (int c = 0; c < sample.Length; c++)
            {
                double period = _periods[c];
                if (0.1 < weights[c] && (sample[c] < 0 || period / 2 < sample[c]))
                {
                    Starts[c] = sample[c] < 0 ? -period / 2 : 0;
                }

                int state = States[c];
                if (state >= 0)
                {
                    filtered[state] = Scalar.Wrap(filtered[state], Starts[c], period);
                    predicted[state] = Scalar.Wrap(predicted[state], Starts[c], period);
                }
            }
        }
    }
}
