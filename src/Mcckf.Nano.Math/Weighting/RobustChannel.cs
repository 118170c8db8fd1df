namespace Mcckf.Nano.Math
{
    /// <summary>
    /// Gives each reading the share of a full update that is its probability of being good, and watches for signs that
    /// the signal has left the estimate. docs/mathematics.md states the model behind each number.
    /// </summary>
    internal sealed class RobustChannel : Channel
    {
        /// <summary>The variance of the bias, over that of one white innovation.</summary>
        internal const double BiasVariance = 1 / (1 - BiasMemory * BiasMemory);

        /// <summary>The square of the bias, in its own deviations, that chance exceeds once in 50,000 readings.</summary>
        internal const double Significant = 18;

        // A reading with a smaller share is rejected, and joins the run.
        private const double Doubtful = 0.5;

        // Squared distances: up to the first a reading may be a close call. It has no share from the second on, if
        // all is calm and mild outliers are rare, and otherwise from the third.
        private const double Close = 64, Far = 100, Hopeless = 400;

        // A bias of two deviations, squared.
        private const double Lagging = 4;

        // While the drift is raised, it is adjusted at every so many readings.
        private const int SettlePeriod = 6;

        // What came last: a good reading; a lone spike; a rejected reading, or a gap after one; a gap.
        private const int Calm = 0, AfterSpike = 1, InRun = 2, Gap = 3;

        internal readonly Run Run;

        /// <summary>The variance of the sensor's noise, white and correlated together.</summary>
        internal readonly double Noise;

        internal Finding Finding;

        /// <summary>Steps since the last reading.</summary>
        internal int Idle;

        /// <summary>Whether the estimate already lagged when the run began.</summary>
        internal bool Crept;

        private readonly OutlierModel _outliers;
        private readonly Drift _drift;

        // The periods since the last reading, less this step's; and a fading measure of recent close calls.
        private double _waited, _closeCalls;

        // The count of samples when the filter last had to catch up, and the size of the run's first reading.
        private double _lastFollowed;
        private int _firstOctave;

        // The innovation of a spike that is set aside, and the periods before it. With a patience of 1, none may be.
        private readonly double _largestSpike;
        private double _spike, _spikeInterval;

        // What came last, and the readings that the outlier model has not yet counted.
        private int _state, _unseen;

        internal RobustChannel(Model model, int index, int patience, Drift drift, double[] innovation, double[] weights)
            : base(model, index, 1, innovation, weights)
        {
            Noise = model.NoiseVariance(index);
            Run = new Run(Noise, patience);
            _outliers = new OutlierModel(Noise);
            _drift = drift;
            _largestSpike = patience > 1 ? Absurd : 0;
        }

        /// <summary>The readings since the filter last had to catch up.</summary>
        internal double SinceFollowed => _outliers.Samples - _lastFollowed;

        internal override double Weigh(double e, double periods)
        {
            double move = e / Variance, distance = e * move;
            _unseen += Granted - Left + 1;
            if (!(distance <= 4 || (distance <= Gate && (_state == Calm || Variance < 2 * R))))
            {
                if (_state == Calm && (Granted == ReviewPeriod && 10 <= Gate ? Far : Hopeless) <= distance && e * e < _largestSpike)
                {
                    // Most outliers come alone, so nothing is worked out about this one until the next reading.
                    _spike = e;
                    _spikeInterval = periods;
                    _state = AfterSpike;
                    Weights[Index] = Move = 0;
                    Left = Granted = 1;
                    return Ignored;
                }

                return e * e < Absurd ? Doubt(e, distance < Hopeless ? distance : Hopeless, periods) : Skip(e, periods);
            }

            Weights[Index] = 1;
            Move = move;
            move = Bias;
            Bias = move * BiasMemory + e;
            if (_state == AfterSpike && !_drift.Raised)
            {
                _outliers.AddSpike(_spike);
                _state = Calm;
                Disturbed = true;
                Left = Granted = ReviewPeriod;
                return R;
            }

            if (Left <= 0 && Granted == ReviewPeriod)
            {
                Count();
                SetGates();
                Pending = Index == 0;
            }

            return Accept(e, distance, move, R);
        }

        internal override double Skip(double e, double periods)
        {
            if (_state != Gap)
            {
                Begin();
                _unseen += Granted - Left;
                _state = Run.Length > 0 ? InRun : Gap;
            }

            _waited += periods;
            if (Idle < 1000000)
            {
                Idle++;
                Run.Age++;
            }

            return base.Skip(e, periods);
        }

        internal override void Reset()
        {
            base.Reset();
            _outliers.Fade(0);
            _waited = _closeCalls = 0;
            _lastFollowed = -OutlierModel.LongestMemory;
            Run.Length = _unseen = 0;
            _state = Gap;
            Idle = 1000000;
            Finding = Finding.None;
            SetGates();
        }

        /// <summary>Notes that the filter has followed the signal, which ends the run.</summary>
        internal void Followed(bool wasEvent, bool wasCalm)
        {
            // Only on a steep slope do a few readings tell a line from a curve.
            _drift.CornerChecks = wasEvent && wasCalm && 60 < SinceFollowed && 100 * Noise < Run.Slope * Run.Slope ? 3 : 0;
            _lastFollowed = _outliers.Samples;
            _state = Idle > 0 ? Gap : Calm;
            _outliers.Events += wasEvent ? 1 : 0;
            Run.Length = 0;
            Bias = 0;
        }

        /// <summary>Makes the next reading come to <see cref="Weigh"/>.</summary>
        internal void Wake() => Left = Granted = 1;

        // Brings the count of samples up to date.
        private void Count()
        {
            if (OutlierModel.LongestMemory < (_outliers.Samples += _unseen < 0 ? OutlierModel.LongestMemory : _unseen))
            {
                _lastFollowed -= _outliers.Samples - OutlierModel.LongestMemory / 2;
                _outliers.Fade(OutlierModel.LongestMemory / 2 / _outliers.Samples);
            }

            _unseen = 0;
        }

        // Makes a spike that was set aside the start of a run.
        private void Begin()
        {
            if (_state == AfterSpike)
            {
                Join(_spike, _spikeInterval, Lag(_spike), _closeCalls);
            }
        }

        // Ends any run, lets a raised drift settle, and looks for a lag. Returns the noise for the step to use.
        private double Accept(double e, double distance, double biasBefore, double noise)
        {
            if (_state != Calm)
            {
                Begin();
                _state = Calm;
                _waited = Idle = 0;
                if (Run.Length > 0)
                {
                    _outliers.Add(_firstOctave, Crept ? 0 : 1, Run.Length > 1 && !Crept);
                    Run.Length = 0;
                    SetGates();
                }
            }

            double gate = BiasGate;
            int wait = noise == R && (_closeCalls *= 0.5) < 0.02 ? ReviewPeriod : 1;
            if (_drift.Raised)
            {
                _drift.Settle(Left <= 0 ? Granted : 1, 1 - R / Variance, distance, e * biasBefore / Variance, e * e / Noise);
                wait = _drift.CornerChecks > 0 || wait == 1 ? 1 : SettlePeriod;

                // A lag is likelier now. But with a high gain there is little to take up, though a level on a slope errs one way.
                gate /= Variance < 4 * R ? 2 : 1;
            }

            Left = Granted = wait;
            return gate * Variance < Bias * Bias && 0 < Bias * e ? Report(Finding.Lag) : noise;
        }

        // Weighs a reading beyond the gate.
        private double Doubt(double e, double distance, double periods)
        {
            Count();
            Begin();
            double bias = Bias, closeCalls = _closeCalls, noise = Ignored;

            // Where the estimate already lags this way, the fault is likelier its own, and the reading is not counted as an outlier.
            double lag = Lag(e);
            Residual = e;
            Bias = bias * BiasMemory;
            Weights[Index] = Move = 0;
            if (distance < Hopeless)
            {
                double gain = R < Variance ? 1 - R / Variance : 0;
                double share = _outliers.Share(e, Variance, _drift.Raised ? gain : 0, gain, _closeCalls);
                if (share < 1 && distance < Close)
                {
                    _closeCalls += 2 * gain * gain;
                }

                Move = share * e / Variance;

                // A mild reading counts towards a lag with at least 2σ, or a small step would pass for outliers.
                Bias += share < 1 && distance < Close && share * share * distance < 4 ? 2 * e / Scalar.Sqrt(distance) : share * e;
                noise = R + (1 - share) / share * Variance;
                Weights[Index] = R / noise;
                Disturbed |= share < 1;
                if (Doubtful <= share)
                {
                    _outliers.Add(_outliers.Octave, lag < Lagging ? 1 - share : 0, false);
                    SetGates();
                    _closeCalls *= share < 1 ? 0.5 : 1;
                    return Accept(e, distance, bias, noise);
                }
            }

            Join(e, periods, lag, closeCalls);
            Left = Granted = 1;
            bool lags = Crept && Run.Length > 1 && distance < Close && BiasGate * Variance < Bias * Bias && 0 < Bias * e;
            return 1 < _drift.Most && Run.IsManoeuvre(Variance) ? Report(Finding.Manoeuvre)
                : Run.HasJumped ? Report(Finding.Jump)
                : lags ? Report(Finding.Lag) : noise;
        }

        // The square of the bias, in its own deviations, if it is on the side of this innovation.
        private double Lag(double e) => 0 < Bias * e ? Bias * Bias / (BiasVariance * Variance) : 0;

        // Adds a rejected reading to the run.
        private void Join(double e, double periods, double lag, double closeCalls)
        {
            // An event is likelier during another, after a close call, and where the estimate already lags that way.
            Run run = Run;
            double rate = _outliers.Rate(e), onset = _outliers.EventRate / rate * ((_drift.Raised ? 10 : 1) + 4 * closeCalls);
            if (run.Length == 0)
            {
                _firstOctave = _outliers.Octave;
                Crept = Lagging <= lag && e * e < Close * Variance;
            }

            run.Age++;
            onset *= lag < Lagging ? 1 : lag < 9 ? lag * lag / 2 : 40;
            rate *= run.Length == 0 ? 0 : _outliers.Clustering(run.Length - run.TrendCount);
            run.Add(e, _waited + periods, onset, rate / _outliers.Width);
            _waited = Idle = 0;
            _closeCalls *= 0.5;
            _state = InRun;
            Disturbed = true;
        }

        private void SetGates()
        {
            double mild = _outliers.Mild;
            Gate = OutlierModel.Gate(mild);
            BiasGate = 1 < _drift.Most ? Significant * BiasVariance * (1 + 15 * mild) : 1e100;
        }

        // The step leaves this reading out. The engine takes it in once it has acted on the finding.
        private double Report(Finding finding)
        {
            Finding = finding;
            Pending = Disturbed = true;
            Weights[Index] = Move = 0;
            Left = Granted = 1;
            return Ignored;
        }
    }
}
