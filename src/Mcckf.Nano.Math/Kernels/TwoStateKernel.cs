namespace Mcckf.Nano.Math
{
    /// <summary>
    /// The Riccati step for the level and velocity models. With three numbers in P it is cheaper than any low-rank
    /// recursion, and takes outliers and gaps in its stride. A level runs with a second state that stays 0.
    /// </summary>
    internal sealed class TwoStateKernel : Kernel
    {
        private readonly Tracker _tracker;
        private readonly Watch? _watch;
        private readonly double[] _state, _predicted, _innovation, _weights;
        private readonly double _dt, _r, _lambda, _q00, _q10, _q11;
        private readonly bool _hasRate;
        private double _x0, _x1, _p00, _p10, _p11, _filtered00, _filtered11, _gate;

        internal TwoStateKernel(Tracker tracker, double[] gqgt, Watch? watch)
        {
            Model model = tracker.Track.Model;
            _tracker = tracker;
            _watch = watch;
            _state = tracker.State;
            _predicted = tracker.Predicted;
            _innovation = tracker.Innovation;
            _weights = tracker.Weights;
            _lambda = tracker.UsualWeight;
            _r = model.R[0, 0];
            _q00 = gqgt[0];
            _hasRate = model.States == 2;
            if (_hasRate)
            {
                _dt = model.F[0, 1];
                _q10 = gqgt[2];
                _q11 = gqgt[3];
            }
        }

        internal static bool Fits(Model model) =>
            ReadsFirstState(model) && model.F[0, 0] == 1
            && (model.States == 1 || (model.States == 2 && model.F[1, 0] == 0 && model.F[1, 1] == 1));

        internal override bool TryLoad()
        {
            double[] p = _tracker.Track.P;
            _x0 = _predicted[0];
            _p00 = p[0];
            _filtered00 = _tracker.FilteredVariance[0];
            if (_hasRate)
            {
                _x1 = _predicted[1];
                _p10 = p[2];
                _p11 = p[3];
                _filtered11 = _tracker.FilteredVariance[1];
            }

            _gate = _watch == null ? Limit : _watch.Gate;
            return (_watch == null || _watch.Confirmed) && 0 <= _p00;
        }

        internal override bool TryStep(double reading)
        {
            double p00 = _p00, r = _r, lambda = _lambda, e = reading - _x0;
            double innovation = e, distance = e * e / (r + p00);
            if (!(distance <= _gate))
            {
                if (reading * 0 != 0)
                {
                    innovation = distance = double.NaN;
                    lambda = e = 0;
                }
                else if (_watch == null || _watch.NearlyDue || !(e * e < Limit))
                {
                    return false;
                }

                if (_watch != null)
                {
                    lambda = _watch.Weigh(reading, e, distance, p00 / r);
                    _gate = _watch.Gate;
                }
            }

            // The update. K = λ P hᵀ / R_e, and P's first column shrinks by r / R_e, which involves no subtraction.
            double p10 = _p10, dt = _dt, re = r + lambda * p00, k1 = lambda * p10 / re;
            double x0 = _x0 + lambda * p00 / re * e, x1 = _x1 + k1 * e, p11 = _p11 - k1 * p10;
            p00 *= r / re;
            p10 *= r / re;

            // The prediction, with F = [1 dt; 0 1].
            double next10 = p10 + dt * p11, next00 = p00 + dt * (p10 + next10) + _q00, next = x0 + dt * x1;
            re = next + next00;
            if (!(re * re < Limit) || next00 < 0)
            {
                return false;
            }

            _state[0] = x0;
            _predicted[0] = _x0 = next;
            _filtered00 = p00;
            _p00 = next00;
            if (_hasRate)
            {
                _state[1] = _predicted[1] = _x1 = x1;
                _filtered11 = p11;
                _p10 = next10 + _q10;
                _p11 = p11 + _q11;
            }

            _innovation[0] = innovation;
            _weights[0] = lambda;
            return true;
        }

        internal override void StoreVariances()
        {
            double[] filtered = _tracker.FilteredVariance, predicted = _tracker.PredictedVariance;
            filtered[0] = _filtered00;
            predicted[0] = _p00;
            if (_hasRate)
            {
                filtered[1] = _filtered11;
                predicted[1] = _p11;
            }
        }

        internal override void Store()
        {
            StoreVariances();
            double[] p = _tracker.Track.P;
            p[0] = _p00;
            if (_hasRate)
            {
                p[1] = p[2] = _p10;
                p[3] = _p11;
            }
        }
    }
}
