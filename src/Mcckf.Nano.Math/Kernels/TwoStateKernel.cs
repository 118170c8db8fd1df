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

        // The predicted P, but for p11, which is always the filtered one plus q11.
        private double _p00, _p10, _filtered00, _filtered11;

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
                _filtered11 = Tracker.FilteredVariance[1];
            }

            Gate = -1;
            return (Watch == null || Watch.Confirmed) && IsModerate(_p00);
        }

        internal override bool TryStep(double reading)
        {
            // The update moves the state by P's first column times e/s, and leaves r/s of that column.
            double[] x = Predicted;
            double p00 = _p00, r = R, s = r + p00, e = reading - x[0], move = e / s;
            Innovation[0] = e;
            if (!(e * move <= Gate))
            {
                if (e * move <= Watch.FlatTop && Watch != null)
                {
                    Weights[0] = 1;
                    Gate = Watch.Calm();
                }
                else
                {
                    double lambda = Weigh(reading, e, e * move);
                    if (lambda == 0)
                    {
                        // Weight 0 is a measurement with so much noise that its gain rounds to nothing.
                        s = r = 1e280;
                        move = 0;
                    }
                    else if (0 < lambda)
                    {
                        r /= lambda;
                        s = r + p00;
                        move = e / s;
                    }
                    else
                    {
                        return false;
                    }
                }
            }

            double[] state = State;
            double left = r / s, value = x[0] + p00 * move;
            state[0] = value;
            p00 *= left;
            _filtered00 = p00;
            if (x.Length == 1)
            {
                x[0] = value;
                _p00 = p00 + _q00;
                return true;
            }

            double p10 = _p10, dt = _dt, rate = x[1] + p10 * move, p11 = _filtered11 + _q11 - p10 / s * p10;
            state[1] = rate;
            x[1] = rate;
            x[0] = value + dt * rate;
            _filtered11 = p11;

            // P ← F P Fᵀ + G Q Gᵀ
            p10 *= left;
            double moved = p10 + dt * p11;
            _p00 = p00 + dt * (p10 + moved) + _q00;
            _p10 = moved + _q10;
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
                predicted[1] = p[3] = _filtered11 + _q11;
            }
        }

        // Sets the weight and the gate. Returns the weight over the usual one, or −1 to leave the sample to the general step.
        private double Weigh(double reading, double e, double distance)
        {
            Watch? watch = Watch;
            Gate = -1;
            if (watch != null && distance <= watch.Limit)
            {
                return Weights[0] = watch.Weigh(reading, e, distance, _p00 / R);
            }

            if (reading * 0 != 0)
            {
                Innovation[0] = double.NaN;
                return Weights[0] = watch == null ? 0 : watch.Weigh(reading, e, double.NaN, 0);
            }

            Gate = Widest;
            Weights[0] = Tracker.UsualWeight;
            return watch == null && distance <= Widest ? 1 : -1;
        }
    }
}
