namespace Mcckf.Nano.Math
{
    /// <summary>
    /// The channels as independent scalar measurements, so that a step needs no matrix inverse. A diagonal R gives them
    /// as they are. Otherwise R = L D Lᵀ over the channels that are present, and they are L⁻¹H, L⁻¹e and D.
    /// </summary>
    internal sealed class Sensor
    {
        /// <summary>An innovation beyond this gets weight 0 in every filter, since its square would overflow.</summary>
        internal const double Absurd = 1e150;

        internal readonly SparseMatrix H;
        internal readonly double[] R, E;
        internal readonly bool Correlated;

        private readonly Model _model;
        private readonly Cholesky? _factors;
        private readonly Matrix? _r, _h;
        private int _present;

        internal Sensor(Model model, SparseMatrix h)
        {
            int m = model.Channels;
            _model = model;
            R = new double[m];
            E = new double[m];
            for (int c = 0; c < m; c++)
            {
                R[c] = model.R[c, c];
            }

            H = h;
            Correlated = new SparseMatrix(model.R).Values.Length > m;
            if (Correlated)
            {
                H = new SparseMatrix(model.H, full: true);
                _factors = new Cholesky(m);
                _r = model.R.Clone();
                _h = model.H.Clone();
            }
        }

        internal static bool IsUsable(double innovation) => innovation * innovation < Absurd * Absurd;

        /// <summary>Sets E for a sample. Returns true if H and R changed with the set of channels that is present.</summary>
        internal bool Take(double[] innovation)
        {
            int present = 0;
            for (int c = 0; c < innovation.Length; c++)
            {
                bool usable = IsUsable(innovation[c]);
                E[c] = usable ? innovation[c] : 0;
                present |= usable ? 1 << c : 0;
            }

            bool changed = Correlated && present != 0 && present != _present;
            if (changed)
            {
                Decorrelate(present);
            }

            _factors?.Decorrelate(E, 0, 1);
            return changed;
        }

        private void Decorrelate(int present)
        {
            int n = _model.States, m = R.Length;
            _present = present;
            for (int k = 0; k < m * m; k++)
            {
                bool kept = k / m == k % m || ((present >> (k / m)) & (present >> (k % m)) & 1) != 0;
                _r!.Data[k] = kept ? _model.R.Data[k] : 0;
            }

            // This cannot fail: a principal submatrix of a positive-definite R has pivots at least as large.
            _factors!.TryFactor(_r!);
            _h!.Set(_model.H);
            for (int j = 0; j < n; j++)
            {
                _factors.Decorrelate(_h.Data, j, n);
            }

            H.Load(_h);
            for (int c = 0; c < m; c++)
            {
                R[c] = _factors.Pivot(c);
            }
        }
    }
}
