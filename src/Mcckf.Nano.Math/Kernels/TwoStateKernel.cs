namespace Mcckf.Nano.Math
{
    /// <summary>
    /// The Riccati step for the level and velocity models. With three numbers in P it is cheaper than any low-rank
    /// recursion, and takes outliers and gaps in its stride.
    /// </summary>
    internal sealed class TwoStateKernel : Kernel
    {
        private readonly double _dt, _q00, _q10, _q11;
        private readonly bool _hasRate;
        private double _p00, _p10, _p11, _filtered00, _filtered11;

        internal TwoStateKernel(Tracker tracker, Watch? watch) : base(tracker, watch)
        {
            double[] gqgt = tracker.Plain.GQGt;
            _q00 = gqgt[0];
            _hasRate = gqgt.Length == 4;
            if (_hasRate)
            {
                _dt = tracker.Track.Model.F[0, 1];
                _q10 = gqgt[2];
                _q11 = gqgt[3];
            }
        }

        /// <summary>F must be [1] or [1 dt; 0 1].</summary>
        internal static bool Fits(Model model) => model.States <= 2 && IsChain(model);

        internal override bool TryLoad()
        {
            double[] p = Tracker.Track.P;
            _p00 = p[0];
            _filtered00 = Tracker.FilteredVariance[0];
            if (_hasRate)
            {
                _p10 = p[2];
                _p11 = p[3];
                _filtered11 = Tracker.FilteredVariance[1];
            }

            Gate = -1;
            return (Watch == null || Watch.Confirmed) && IsModerate(_p00);
        }

        internal override bool TryStep(double reading)
        {
            double[] x = Predicted;
            double p00 = _p00, r = R, s = r + p00, e = reading - x[0];
            Innovation[0] = e;
            if (!(e * e / s <= Gate))
            {
                double lambda = Weigh(reading, e, e * e / s);
                if (lambda < 0)
                {
                    return false;
                }

                // Weight 0 is a measurement with so much noise that its gain rounds to nothing.
                s = (r = lambda == 0 ? 1e280 : r / lambda) + p00;
                e = lambda == 0 ? 0 : e;
            }

            // The update leaves P's first column at K r, which involves no subtraction. Then the prediction.
            double k = p00 / s, value = x[0] + k * e;
            State[0] = value;
            p00 = k * r;
            _filtered00 = p00;
            if (!_hasRate)
            {
                x[0] = value;
                _p00 = p00 + _q00;
                return true;
            }

            k = _p10 / s;
            double rate = x[1] + k * e, p11 = _p11 - k * _p10, p10 = k * r + _dt * p11;
            State[1] = rate;
            x[1] = rate;
            x[0] = value + _dt * rate;
            _filtered11 = p11;
            _p00 = p00 + _dt * (k * r + p10) + _q00;
            _p10 = p10 + _q10;
            _p11 = p11 + _q11;
            return true;
        }

        internal override void Store()
        {
            double[] p = Tracker.Track.P, filtered = Tracker.FilteredVariance, predicted = Tracker.PredictedVariance;
            filtered[0] = _filtered00;
            predicted[0] = p[0] = _p00;
            if (_hasRate)
            {
                filtered[1] = _filtered11;
                p[1] = p[2] = _p10;
                predicted[1] = p[3] = _p11;
            }
        }

        // Sets the weight and the gate. Returns the weight over the usual one, or −1 to leave the sample to the general step.
        private double Weigh(double reading, double e, double distance)
        {
            Watch? watch = Watch;
            bool present = distance <= Widest;
            if (present ? watch != null && watch.NearlyDue && Watch.FlatTop < distance : reading * 0 == 0)
            {
                return -1;
            }

            if (!present)
            {
                Innovation[0] = distance = double.NaN;
            }

            if (watch == null)
            {
                Gate = present ? Widest : -1;
                Weights[0] = present ? Tracker.UsualWeight : 0;
                return present ? 1 : 0;
            }

            double lambda = watch.Weigh(reading, e, distance, _p00 / R);
            Weights[0] = lambda;
            Gate = watch.Gate;
            return lambda;
        }
    }
}
