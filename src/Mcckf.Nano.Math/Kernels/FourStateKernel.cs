namespace Mcckf.Nano.Math
{
    /// <summary>
    /// <see cref="FusedRecursion"/> at the usual weight, with α = 1 or a fixed gain, for three or four states and any F.
    /// Three states run with a fourth that stays 0.
    /// </summary>
    internal sealed class FourStateKernel : Kernel
    {
        private readonly Tracker _tracker;
        private readonly Handover _handover;
        private readonly FusedRecursion _recursion;
        private readonly Watch? _watch;
        private readonly double[] _state, _predicted, _innovation, _weights;
        private readonly double _f00, _f01, _f02, _f03, _f10, _f11, _f12, _f13, _f20, _f21, _f22, _f23, _f30, _f31, _f32, _f33;
        private readonly double _r, _lambda;
        private readonly bool _hasFourth;
        private double _x0, _x1, _x2, _x3, _l0, _l1, _l2, _l3, _m;
        private double _p00, _p10, _p11, _p20, _p21, _p22, _p30, _p31, _p32, _p33;

        // The last step's hPhᵀ + r/λ, its gain, and the largest e² that keeps the usual weight.
        private double _s, _k0, _k1, _k2, _k3, _gate;
        private bool _recursing, _varianceStale;

        internal FourStateKernel(Tracker tracker, Handover handover, FusedRecursion recursion, Watch? watch)
        {
            Model model = tracker.Track.Model;
            _tracker = tracker;
            _handover = handover;
            _recursion = recursion;
            _watch = watch;
            _state = tracker.State;
            _predicted = tracker.Predicted;
            _innovation = tracker.Innovation;
            _weights = tracker.Weights;
            _lambda = tracker.UsualWeight;
            _r = model.R[0, 0] / _lambda;
            _hasFourth = model.States == 4;

            Matrix f = model.F;
            _f00 = f[0, 0];
            _f01 = f[0, 1];
            _f02 = f[0, 2];
            _f10 = f[1, 0];
            _f11 = f[1, 1];
            _f12 = f[1, 2];
            _f20 = f[2, 0];
            _f21 = f[2, 1];
            _f22 = f[2, 2];
            if (_hasFourth)
            {
                _f03 = f[0, 3];
                _f13 = f[1, 3];
                _f23 = f[2, 3];
                _f30 = f[3, 0];
                _f31 = f[3, 1];
                _f32 = f[3, 2];
                _f33 = f[3, 3];
            }
        }

        // With F's entries and P bounded, nothing can overflow between two reviews, and no step needs to be undone.
        internal static bool Fits(Model model)
        {
            bool fits = ReadsFirstState(model) && (model.States == 3 || model.States == 4);
            for (int k = 0; fits && k < model.F.Data.Length; k++)
            {
                fits = Scalar.Abs(model.F.Data[k]) < 2e3;
            }

            return fits;
        }

        internal override bool TryLoad()
        {
            if (!_handover.Running || _recursion.Rank > 1 || _weights[0] != _lambda
                || (_watch != null && (_watch.Gate < 0 || !_watch.Confirmed)))
            {
                return false;
            }

            Track track = _tracker.Track;
            double[] p = track.P, pht = track.PHt[0], l = _recursion.L[0];
            double w = track.W[0];
            int n = track.N;
            _recursing = _recursion.Rank == 1;
            _m = _recursing ? _recursion.M[0] : 0;
            _s = _r + track.HPHt[0];
            _gate = _watch == null ? Limit : _watch.Gate * (_r + p[0]);
            _x0 = _predicted[0];
            _x1 = _predicted[1];
            _x2 = _predicted[2];
            _k0 = pht[0] * w;
            _k1 = pht[1] * w;
            _k2 = pht[2] * w;
            _l0 = l[0];
            _l1 = l[1];
            _l2 = l[2];
            _p00 = p[0];
            _p10 = p[n];
            _p11 = p[n + 1];
            _p20 = p[2 * n];
            _p21 = p[2 * n + 1];
            _p22 = p[2 * n + 2];
            if (_hasFourth)
            {
                _x3 = _predicted[3];
                _k3 = pht[3] * w;
                _l3 = l[3];
                _p30 = p[12];
                _p31 = p[13];
                _p32 = p[14];
                _p33 = p[15];
            }

            _varianceStale = false;

            double x = _x0 + _x1 + _x2 + _x3;
            return _p00 + _p11 + _p22 + _p33 < 1e50 && x * x < Limit;
        }

        internal override bool TryStep(double reading)
        {
            double e = reading - _x0;
            if (!(e * e <= _gate) || (_recursing && !TryRecurse()))
            {
                return false;
            }

            // x̂(k|k) = x̂(k|k−1) + K e, and x̂(k+1|k) = F x̂(k|k).
            double x0 = _x0 + _k0 * e, x1 = _x1 + _k1 * e, x2 = _x2 + _k2 * e, x3 = _x3 + _k3 * e;
            double[] state = _state, predicted = _predicted;
            state[0] = x0;
            state[1] = x1;
            state[2] = x2;
            predicted[0] = _x0 = _f00 * x0 + _f01 * x1 + _f02 * x2 + _f03 * x3;
            predicted[1] = _x1 = _f10 * x0 + _f11 * x1 + _f12 * x2 + _f13 * x3;
            predicted[2] = _x2 = _f20 * x0 + _f21 * x1 + _f22 * x2 + _f23 * x3;
            if (_hasFourth)
            {
                state[3] = x3;
                predicted[3] = _x3 = _f30 * x0 + _f31 * x1 + _f32 * x2 + _f33 * x3;
            }

            _innovation[0] = e;
            x0 = x0 + x1 + x2 + x3;
            if (!(x0 * x0 < Limit))
            {
                // Still finite, but the next step is for the code that can report an overflow.
                _gate = -1;
            }

            return true;
        }

        internal override void StoreVariances()
        {
            if (!_varianceStale)
            {
                return;
            }

            // P(k|k) = P(k+1|k) − L M Lᵀ − K S Kᵀ
            double[] filtered = _tracker.FilteredVariance, predicted = _tracker.PredictedVariance;
            filtered[0] = _k0 * _r;
            filtered[1] = _p11 - _m * _l1 * _l1 - _k1 * _s * _k1;
            filtered[2] = _p22 - _m * _l2 * _l2 - _k2 * _s * _k2;
            predicted[0] = _p00;
            predicted[1] = _p11;
            predicted[2] = _p22;
            if (_hasFourth)
            {
                filtered[3] = _p33 - _m * _l3 * _l3 - _k3 * _s * _k3;
                predicted[3] = _p33;
            }

            _varianceStale = false;
        }

        internal override void Store()
        {
            if (!_recursing)
            {
                return;
            }

            StoreVariances();
            Track track = _tracker.Track;
            double[] p = track.P, pht = track.PHt[0], l = _recursion.L[0];
            int n = track.N;
            _recursion.M[0] = _m;
            track.W[0] = 1 / _s;
            track.HPHt[0] = pht[0] = _k0 * _s;
            pht[1] = _k1 * _s;
            pht[2] = _k2 * _s;
            l[0] = _l0;
            l[1] = _l1;
            l[2] = _l2;
            p[0] = _p00;
            p[n] = _p10;
            p[n + 1] = _p11;
            p[2 * n] = _p20;
            p[2 * n + 1] = _p21;
            p[2 * n + 2] = _p22;
            if (_hasFourth)
            {
                pht[3] = _k3 * _s;
                l[3] = _l3;
                p[12] = _p30;
                p[13] = _p31;
                p[14] = _p32;
                p[15] = _p33;
            }
        }

        // Lines 5 to 8 of Algorithm 2, with h = [1 0 0 0]. The step that is due for review goes to the general code.
        private bool TryRecurse()
        {
            double s = _r + _p00;
            if (_handover.Countdown <= 1 || _p00 < 0)
            {
                return false;
            }

            _handover.Countdown--;
            double hl = _l0, a = hl - _k0 * hl, b = _l1 - _k1 * hl, c = _l2 - _k2 * hl, d = _l3 - _k3 * hl;
            double l0 = _l0 = _f00 * a + _f01 * b + _f02 * c + _f03 * d;
            double l1 = _l1 = _f10 * a + _f11 * b + _f12 * c + _f13 * d;
            double l2 = _l2 = _f20 * a + _f21 * b + _f22 * c + _f23 * d;
            double l3 = _l3 = _f30 * a + _f31 * b + _f32 * c + _f33 * d;
            double m = _m *= _s / s;
            _s = s;
            _k0 = _p00 / s;
            _k1 = _p10 / s;
            _k2 = _p20 / s;
            _k3 = _p30 / s;

            // P += L M Lᵀ
            _p00 += m * l0 * l0;
            b = m * l1;
            _p10 += b * l0;
            _p11 += b * l1;
            c = m * l2;
            _p20 += c * l0;
            _p21 += c * l1;
            _p22 += c * l2;
            d = m * l3;
            _p30 += d * l0;
            _p31 += d * l1;
            _p32 += d * l2;
            _p33 += d * l3;
            if (_watch != null)
            {
                _gate = Watch.FlatTop * (_r + _p00);
            }

            return _varianceStale = true;
        }
    }
}
