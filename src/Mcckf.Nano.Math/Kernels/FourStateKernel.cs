namespace Mcckf.Nano.Math
{
    /// <summary>
    /// <see cref="FusedRecursion"/> at the usual weight, for a first state that sums up two or three others, as in the
    /// acceleration and oscillator presets and the paper's satellite. It runs a fixed gain and, with four states, α = 1.
    /// </summary>
    internal sealed class FourStateKernel : Kernel
    {
        private readonly Handover _handover;
        private readonly FusedRecursion _recursion;
        private readonly double _f01, _f02, _f03, _f11, _f12, _f13, _f21, _f22, _f23, _f33;
        private readonly bool _hasFourth;

        // P's first column, which is the gain but for a factor; M; and the last step's hPhᵀ + r/λ.
        private double _p0, _p1, _p2, _p3, _m, _s;

        // L, and the P that it is added to. L is null while the gain is fixed.
        private double[]? _l, _p;
        private int _countdown;

        internal FourStateKernel(Tracker tracker, Handover handover, FusedRecursion recursion, Watch? watch) : base(tracker, watch)
        {
            _handover = handover;
            _recursion = recursion;
            int n = tracker.Track.N;
            double[] f = tracker.Track.Model.F.Data;
            _f01 = f[1];
            _f02 = f[2];
            _f11 = f[n + 1];
            _f12 = f[n + 2];
            _f21 = f[2 * n + 1];
            _f22 = f[2 * n + 2];
            _hasFourth = n == 4;
            if (_hasFourth)
            {
                _f03 = f[3];
                _f13 = f[7];
                _f23 = f[11];
                _f33 = f[15];
            }
        }

        /// <summary>F must be [1 * * *; 0 * * *; 0 * * *; 0 0 0 *], with no mode that grows, so that nothing can overflow.</summary>
        internal static bool Fits(Model model)
        {
            Matrix f = model.F;
            if (!Integrates(model) || (model.States != 3 && (model.States != 4 || f[3, 1] != 0 || f[3, 2] != 0 || 1 < Scalar.Abs(f[3, 3]))))
            {
                return false;
            }

            double determinant = f[1, 1] * f[2, 2] - f[1, 2] * f[2, 1];
            return determinant <= 1 + 1e-15 && Scalar.Abs(f[1, 1] + f[2, 2]) <= 1 + determinant;
        }

        internal override bool TryLoad()
        {
            int n = State.Length, rank = _recursion.Rank;
            double[] p = _p = Tracker.Track.P;
            Gate = Watch == null ? Widest : Watch.Confirmed ? Watch.Gate : -1;
            _l = rank == 0 ? null : _recursion.L[0];
            _m = _recursion.M[0];
            _s = R + Tracker.Track.HPHt[0];
            _countdown = _handover.Countdown;
            _p0 = p[0];
            _p1 = p[n];
            _p2 = p[2 * n];
            _p3 = _hasFourth ? p[12] : 0;
            return _handover.Running && rank <= n - 3 && Weights[0] == Tracker.UsualWeight && 0 < Gate && IsModerate(p[0]);
        }

        internal override bool TryStep(double reading)
        {
            double[] x = Predicted;
            double p0 = _p0, s = R + p0, e = reading - x[0], g = e / s;
            if (!(e * g <= Gate))
            {
                return false;
            }

            // x̂(k|k) = x̂(k|k−1) + P hᵀ e / s, and x̂(k+1|k) = F x̂(k|k).
            Innovation[0] = e;
            double[] state = State;
            double b = state[1] = x[1] + _p1 * g, c = state[2] = x[2] + _p2 * g, d = 0;
            if (_hasFourth)
            {
                x[3] = _f33 * (state[3] = d = x[3] + _p3 * g);
            }

            x[0] = (state[0] = x[0] + p0 * g) + _f01 * b + _f02 * c + _f03 * d;
            x[1] = _f11 * b + _f12 * c + _f13 * d;
            x[2] = _f21 * b + _f22 * c + _f23 * d;
            double[]? l = _l;
            if (l == null)
            {
                return true;
            }

            // L = F (I − K h) L and M = M s / s(old). With α = 1 this is Algorithm 1's scaling of Algorithm 2's
            // product, and it needs no gain but the one at hand.
            g = l[0] / s;
            b = l[1] - _p1 * g;
            c = l[2] - _p2 * g;
            d = l[3] - _p3 * g;
            double l0 = l[0] = R * g + _f01 * b + _f02 * c + _f03 * d;
            double l1 = l[1] = _f11 * b + _f12 * c + _f13 * d;
            c = l[2] = _f21 * b + _f22 * c + _f23 * d;
            d = l[3] = _f33 * d;
            double m = _m *= s / _s;
            _s = s;

            // P += L M Lᵀ
            double[] p = _p!;
            _p0 = p0 + (g = m * l0) * l0;
            _p1 += g * l1;
            _p2 += g * c;
            _p3 += g * d;
            p[5] += (g = m * l1) * l1;
            p[9] += g * c;
            p[13] += g * d;
            p[10] += (g = m * c) * c;
            p[14] += g * d;
            p[15] += m * d * d;
            if (--_countdown == 0)
            {
                Store();
                _handover.Review();
                Tracker.Kernel = TryLoad() ? this : null;
            }

            return true;
        }

        internal override void Store()
        {
            double[]? l = _l;
            if (l == null || _countdown == _handover.Countdown)
            {
                return;
            }

            Track track = Tracker.Track;
            double[] p = track.P, pht = track.PHt[0];
            p[0] = _p0;
            p[4] = _p1;
            p[8] = _p2;
            p[12] = _p3;
            _handover.Countdown = _countdown;
            _recursion.M[0] = _m;
            track.W[0] = 1 / _s;
            for (int i = 0; i < 4; i++)
            {
                // The last step's P is this one less L M Lᵀ.
                double ml = _m * l[i], gain = pht[i] = p[4 * i] - _m * l[0] * l[i];
                Tracker.FilteredVariance[i] = (Tracker.PredictedVariance[i] = p[5 * i]) - ml * l[i] - gain * gain / _s;
            }

            track.HPHt[0] = pht[0];
        }
    }
}
