namespace Mcckf.Nano.Math
{
    /// <summary>Tells whether a model has the zeros and ones that a generated step was written for.</summary>
    internal static class Pattern
    {
        /// <summary>
        /// Whether F has these entries, row by row, with * for any modest number; and the channels all read just the first
        /// state, alike.
        /// </summary>
        internal static bool Fits(Estimate estimate, string f)
        {
            Model model = estimate.Model;
            bool fits = f.Length == estimate.F.Length && model.Nonlinear == null;
            for (int k = 0; fits && k < f.Length; k++)
            {
                double entry = model.F.Data[k];
                fits = (f[k] == '*' ? Scalar.Abs(entry) < 1e30 : entry == f[k] - '0') && Scalar.Abs(estimate.Q[k]) < 1e150;
            }

            for (int k = 0; fits && k < model.H.Data.Length; k++)
            {
                fits = model.H.Data[k] == (k % estimate.N == 0 ? 1 : 0)
                    && estimate.Channels[k / estimate.N].Period == estimate.First.Period;
            }

            return fits;
        }

        /// <summary>Whether the model is this preset, with one signal and the inputs that the preset has by itself.</summary>
        internal static bool Is(Estimate estimate, Preset preset) =>
            estimate.Model.TakesElapsed && estimate.Model.Motion!.Preset == preset && estimate.Model.Motion.Order == estimate.N;
    }
}
