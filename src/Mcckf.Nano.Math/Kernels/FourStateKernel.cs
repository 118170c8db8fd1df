namespace Mcckf.Nano.Math
{
    /// <summary>
    /// <see cref="FusedRecursion"/> at the usual weight, for a value, its rate and its acceleration, with or without a
    /// fourth state that decays, as in the paper's satellite. It runs a fixed gain and, with four states, α = 1.
    /// </summary>
    internal sealed class FourStateKernel : Kernel
    {
        private readonly Handover _handover;
        private readonly FusedRecursion _recursion;
        private readonly double _f01, _f02, _f03, _f12, _f13, _f33;
        private readonly bool _hasFourth;

        // P's first column, which is the gain but for a factor; M; and the last step's hPhᵀ + r/λ.
        private double _p0, _p1, _p2, _p3, _m, _s;

        // L, and the P that it is added to. L is null while the gain is fixed.
        private double[]? _l, _p;
        private int _countdown;

        // False when the third state is known exactly and has no noise: its row of P and of L stays 0.
        private bool _thirdMoves;

        internal FourStateKernel(Tracker tracker, Handover handover, FusedRecursion recursion, Watch? watch) : base(tracker, watch)
        {
            _handover = handover;
            _recursion = recursion;
            int n = tracker.Track.N;
            double[] f = tracker.Track.Model.F.Data;
            _f01 = f[1];
            _f02 = f[2];
            _f12 = f[n + 2];
            _hasFourth = n == 4;
            if (_hasFourth)
            {
                _f03 = f[3];
                _f13 = f[7];
                _f33 = f[15];
            }
        }

        /// <summary>F must be [1 * * *; 0 1 * *; 0 0 1 0; 0 0 0 f] with |f| ≤ 1, or the first three rows and columns of that.</summary>
        internal static bool Fits(Model model) =>
            (model.States == 3 || (model.States == 4 && model.F[2, 3] == 0 && Scalar.Abs(model.F[3, 3]) <= 1)) && IsChain(model);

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
            _thirdMoves = p[2 * n + 2] != 0 || (_l != null && _l[2] != 0);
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
            double a = x[0] + p0 * g, b = x[1] + _p1 * g, c = x[2], d = 0;
            state[0] = a;
            state[1] = b;
            if (_thirdMoves)
            {
                c += _p2 * g;
                state[2] = c;
                x[2] = c;
            }

            if (_hasFourth)
            {
                d = x[3] + _p3 * g;
                state[3] = d;
                x[3] = _f33 * d;
            }

            x[0] = a + _f01 * b + _f02 * c + _f03 * d;
            x[1] = b + _f12 * c + _f13 * d;
            x = _l!;
            if (x == null)
            {
                return true;
            }

            // L = F (I − K h) L and M = M s / s(old), with x now L. For α = 1 this is Algorithm 1's scaling of
            // Algorithm 2's product, and it needs no gain but the one at hand. Then P += L M Lᵀ.
            double m = _m * s / _s;
            double[] p = _p!;
            _m = m;
            _s = s;
            g = x[0] / s;
            b = x[1] - _p1 * g;
            d = x[3] - _p3 * g;
            a = R * g + _f01 * b + _f03 * d;
            b += _f13 * d;
            d *= _f33;
            if (_thirdMoves)
            {
                c = x[2] - _p2 * g;
                x[2] = c;
                a += _f02 * c;
                b += _f12 * c;
                g = m * c;
                _p2 += g * a;
                p[9] += g * b;
                p[10] += g * c;
                p[14] += g * d;
            }

            x[0] = a;
            x[1] = b;
            x[3] = d;
            _p0 = p0 + m * a * a;
            g = m * b;
            _p1 += g * a;
            p[5] += g * b;
            p[13] += g * d;
            m *= d;
            _p3 += m * a;
            p[15] += m * d;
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
