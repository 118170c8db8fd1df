using System;

namespace Mcckf.Nano.Math
{
    /// <summary>The general step of every filter: form the innovations, weigh them, advance, and publish if all is finite.</summary>
    internal class Tracker : Estimator
    {
        internal readonly Track Track;
        internal readonly Riccati Plain;
        internal readonly Prior Prior;
        protected Kernel? Unrolled;

        private readonly Angles? _angles;
        private readonly double[] _diagonal;
        private Handover? _handover;
        private double _kernelSize;
        private bool _started, _lost;

        internal Tracker(Model model, double lambda) : base(model, lambda)
        {
            Validation.Require(1e-60 <= lambda && lambda <= 1, "lambda", "must be more than 0 and at most 1");
            Track = new Track(model, this);
            Plain = new Riccati(Track);
            Prior = new Prior(Track, Plain.GQGt);
            _diagonal = new double[model.States];
            _angles = model.Periods == null ? null : new Angles(model, model.Periods, Track.H);
            Rewind();
        }

        internal int Rank => _handover!.Rank;

        internal override Phase Phase =>
            _handover == null || !_handover.Running ? Phase.Riccati : _handover.Recursion.Rank > 0 ? Phase.Chandrasekhar : Phase.FixedGain;

        /// <summary>A tracker that stays on the Riccati recursion.</summary>
        internal static Tracker Riccati(Model model, double lambda, double kernelSize, bool joseph)
        {
            var tracker = new Tracker(model, kernelSize == 0 ? lambda : 1)
            {
                _kernelSize = kernelSize == 0 ? 0 : Validation.Positive("kernel", kernelSize),
            };
            tracker.Plain.Joseph = joseph;
            if (kernelSize == 0 && !joseph && TwoStateKernel.Fits(model))
            {
                tracker.Unrolled = new TwoStateKernel(tracker, null);
            }

            return tracker;
        }

        /// <summary>Makes a low-rank recursion take over from the Riccati step whenever it can.</summary>
        internal void Use(Recursion recursion, Watch? watch = null)
        {
            _handover = new Handover(recursion, Plain, Prior.Scale);
            if (recursion is FusedRecursion fused && FourStateKernel.Fits(Track.Model))
            {
                Unrolled = new FourStateKernel(this, _handover, fused, watch);
            }

            Rewind();
        }

        /// <summary>Factors P(1|0) − Π₀ by a dry run, so that <see cref="Rank"/> is known before the first sample.</summary>
        internal void MeasureRank()
        {
            Track.Sensor.Take(Innovation);
            Weigh(Innovation);
            _handover!.Stop(0);
            _handover.Step(usual: true);
            Rewind();
        }

        internal override bool Step(double[] sample)
        {
            Kernel?.Store();
            Kernel = null;
            if (!_started && !TryStart(sample))
            {
                return true;
            }

            Innovate(sample);
            Weigh(sample);
            bool usual = true;
            for (int c = 0; c < sample.Length; c++)
            {
                usual &= Weights[c] == UsualWeight;
            }

            if (!(_handover == null ? Plain.Step() : _handover.Step(usual)))
            {
                return Fail("the covariance is no longer positive definite: check that P0, Q and R are in the same units");
            }

            if (_angles != null)
            {
                _angles.Learn(sample, Weights);
                _angles.Normalise(Track.Filtered);
                _angles.Normalise(Track.Next);
            }

            if (!TryPublish())
            {
                return Fail("the estimate overflowed: F makes a state grow that the samples do not hold down");
            }

            Kernel = Unrolled != null && Unrolled.TryLoad() ? Unrolled : null;
            return true;
        }

        internal override void Refresh() => Kernel?.Store();

        internal override double Covariance(int row, int column) =>
            row < column ? Track.P[column * Track.N + row] : Track.P[row * Track.N + column];

        internal override void Reset() => Rewind();

        /// <summary>Sets the weights from the innovations: the constant λ, or exp(−eᵀR⁻¹e / 2σ²).</summary>
        protected virtual void Weigh(double[] sample)
        {
            double lambda = UsualWeight;
            if (_kernelSize != 0)
            {
                Sensor sensor = Track.Sensor;
                double distance = 0;
                for (int c = 0; c < sample.Length; c++)
                {
                    distance += sensor.E[c] * sensor.E[c] / sensor.R[c];
                }

                lambda = Scalar.ExpOfMinus(distance / (2 * _kernelSize * _kernelSize));
            }

            for (int c = 0; c < sample.Length; c++)
            {
                Weights[c] = Sensor.IsUsable(Innovation[c]) ? lambda : 0;
            }
        }

        /// <summary>Forgets the track, and puts the state where this sample says.</summary>
        protected virtual void StartFrom(double[] sample, double[]? hint)
        {
            Load(hint, null);
            for (int c = 0; c < sample.Length; c++)
            {
                Prior.Seed(c, sample[c] - Track.H.Dot(c, Predicted));
            }
        }

        internal void Innovate(double[] sample)
        {
            for (int c = 0; c < sample.Length; c++)
            {
                double e = sample[c] - Track.H.Dot(c, Predicted);
                Innovation[c] = e * 0 != 0 ? double.NaN : _angles != null && Sensor.IsUsable(e) ? _angles.Shorten(c, e) : e;
            }

            if (Track.Sensor.Take(Innovation))
            {
                Interrupt();
            }
        }

        /// <summary>Must be called before X or P is changed from outside a step.</summary>
        internal void Interrupt() => _handover?.Stop(Track.N);

        // Until a reading comes there is nothing to predict, and the estimates stay as they are.
        private bool TryStart(double[] sample)
        {
            for (int c = 0; c < sample.Length; c++)
            {
                _started |= Sensor.IsUsable(sample[c]);
                Innovation[c] = Scalar.IsFinite(sample[c]) ? sample[c] : double.NaN;
                Weights[c] = 0;
            }

            if (_started)
            {
                StartFrom(sample, _lost ? null : Track.Model.X0);
            }

            return _started;
        }

        private bool TryPublish()
        {
            Track track = Track;
            double[] filtered = track.Filtered, next = track.Next, variance = track.FilteredVariance, p = track.P, diagonal = _diagonal;
            int n = track.N, stride = n + 1;
            double sum = 0;
            for (int i = 0; i < n; i++)
            {
                sum += filtered[i] + next[i] + variance[i] + (diagonal[i] = p[i * stride]);
            }

            if (sum * 0 != 0)
            {
                return false;
            }

            Array.Copy(filtered, State, n);
            Array.Copy(next, Predicted, n);
            Array.Copy(variance, FilteredVariance, n);
            Array.Copy(diagonal, PredictedVariance, n);
            return true;
        }

        // The step ruined P. Only its diagonal was published, and that is what is left of it.
        private bool Fail(string cause)
        {
            Interrupt();
            Array.Clear(Track.P, 0, Track.P.Length);
            for (int i = 0; i < Track.N; i++)
            {
                Track.P[i * Track.N + i] = PredictedVariance[i];
            }

            Array.Clear(Weights, 0, Weights.Length);
            Failure = cause;
            _started = false;
            _lost = true;
            return false;
        }

        private void Load(double[]? x0, Matrix? p0)
        {
            // A wide P collapses within n samples, and is factored after that.
            bool wide = Prior.Load(x0, p0);
            _handover?.Stop(wide ? Track.N + 1 : 0);
        }

        private void Rewind()
        {
            Model model = Track.Model;
            Load(model.X0, model.P0);
            for (int i = 0; i < Track.N; i++)
            {
                State[i] = Predicted[i];
                FilteredVariance[i] = PredictedVariance[i] = Track.P[i * Track.N + i];
            }

            Array.Clear(Innovation, 0, Innovation.Length);
            Array.Clear(Weights, 0, Weights.Length);
            _angles?.Reset();
            Kernel = null;
            Failure = null;
            _started = model.P0 != null;
            _lost = false;
        }
    }
}
