using System;

namespace Mcckf.Nano.Math
{
    /// <summary>Everything around a step: the start, intervals of any length, a nonlinear sensor, and failure.</summary>
    internal class KalmanEngine : Engine
    {
        // In natural scales. A gap that leaves a state less sure than the first has lost it to rounding. A state that a
        // measurement has located gets the second, which keeps the gradients near the truth.
        private const double Forgotten = 1e14, Located = 300;

        internal readonly Scheduler Scheduler;

        internal readonly Estimate Estimate;
        protected readonly Prior Prior;

        /// <summary>With a nonlinear sensor: each channel's latest reading, and the sample as its gradients would give it.</summary>
        protected readonly double[]? Latest, Linearised;

        private readonly bool _timed;
        private bool _started, _moving, _lost;
        private int _searches;

        /// <param name="plain">The plain step, with the estimate that it works on.</param>
        /// <param name="unrolled">A faster Riccati step, if there is one.</param>
        /// <param name="recursion">The recursion to go over to when the weights are steady, if there is one.</param>
        /// <param name="wait">How many usual samples in a row make that worth a try.</param>
        internal KalmanEngine(Riccati plain, UnrolledRiccati? unrolled, Recursion? recursion, int wait)
            : base(plain.Estimate.State, plain.Estimate.Predicted, plain.Estimate.Innovation, plain.Estimate.Weights, plain.Estimate.Inputs)
        {
            Estimate = plain.Estimate;
            Prior = new Prior(Estimate.Model, Estimate.CalmQ);
            Scheduler = new Scheduler(plain, Prior, unrolled, recursion, wait);
            _timed = unrolled != null && unrolled.Longest > 0;
            if (Estimate.Model.Nonlinear != null)
            {
                Latest = new double[Estimate.M];
                Linearised = new double[Estimate.M];
            }

            Rewind();
        }

        internal override Phase Phase => Scheduler.Phase;

        internal override double DriftFactor => Estimate.Drift.Factor;

        internal override bool Finish(double[] sample, double elapsed)
        {
            bool periodic = elapsed < 0;
            if (Offer.Declined)
            {
                Offer.Declined = false;
                if (!Take(sample, elapsed))
                {
                    return Fail();
                }
            }

            bool settled = _started && Follow(Linearised ?? sample);
            if (_started)
            {
                Scheduler.Review(periodic);
            }

            // A step that discretises by itself needs the periodic model back. For the others, the next interval may be the same.
            if (_timed)
            {
                Scheduler.Retime(Estimate.Periodic);
            }

            Offer = settled && Scheduler.IsDirect && Estimate.Interval < 0 && Latest == null ? Scheduler.Current : this;
            return true;
        }

        internal override double Expected(int channel) => Scheduler.Owner.Expected(Estimate.Channels[channel]);

        internal override Channel Channel(int index) => Estimate.Channels[index];

        internal override void ReadVariances(double[] variances, bool predicted)
        {
            if (!predicted)
            {
                Scheduler.Owner.ReadVariances(variances);
                return;
            }

            double[] p = Scheduler.Owner is Recursion recursion ? recursion.P : Scheduler.Predict();
            for (int i = 0, n = variances.Length; i < n; i++)
            {
                variances[i] = p[i * n + i];
            }
        }

        internal override void ReadCovariance(double[] p) => Array.Copy(Scheduler.Predict(), p, Estimate.F.Length);

        internal override void Reset() => Rewind();

        /// <summary>Acts on what the channels found in this step. Returns false to see the next sample too, whatever it holds.</summary>
        protected virtual bool Follow(double[] sample) => true;

        /// <summary>Forgets the state, and puts it where this sample says. Returns false if it does not say enough.</summary>
        protected virtual bool TryStart(double[] sample)
        {
            bool any = false, all = true;
            for (int c = 0; c < sample.Length; c++)
            {
                any |= sample[c] * sample[c] < Math.Channel.Absurd;
                all &= Latest == null || Scalar.IsFinite(Latest[c]);
                Innovation[c] = Scalar.IsFinite(sample[c]) ? sample[c] : double.NaN;
                Weights[c] = 0;
            }

            // A few of the readings may fit a mirror image too. But a silent channel, or one that is off, must not hold the
            // start up for long.
            bool locates = Latest != null && Estimate.Model.Nonlinear!.CanLocate, late = any && ++_searches > 4 * sample.Length;
            if (!any || (locates && !((all || late) && TryLocate(force: late))))
            {
                return false;
            }

            double[]? hint = locates ? Estimate.X : _lost || _moving ? null : Estimate.Model.X0;
            Array.Clear(Predicted, 0, Predicted.Length);
            Array.Copy(hint ?? Predicted, Predicted, Predicted.Length);
            Prior.Spread(Scheduler.Restart(factorAtOnce: false), locates ? Located : Prior.Unknown);
            for (int pass = locates ? 0 : Latest == null ? 1 : 20; pass > 0; pass--)
            {
                Seed(sample);
            }

            Forget();
            return true;
        }

        /// <summary>Sets the estimate's X to the place that the latest readings give. Returns whether they agree on it within 4σ.</summary>
        protected bool TryLocate(bool force)
        {
            Model model = Estimate.Model;
            Array.Clear(Estimate.X, 0, Estimate.N);
            bool found = model.Nonlinear!.TryLocate(Latest!, Estimate.X);
            for (int c = 0; found && !force && c < Estimate.M; c++)
            {
                double e = Estimate.Channels[c].Shorten(Latest![c] - model.Expect(c, Estimate.X, Estimate.Next));
                found = !(16 * model.NoiseVariance(c) < e * e);
            }

            return found;
        }

        /// <summary>Goes to the estimate's X, as a measurement has just located it.</summary>
        protected void Relocate()
        {
            Array.Copy(Estimate.X, State, State.Length);
            Prior.Spread(Scheduler.Recall().P, Located);
        }

        /// <summary>Runs a step from the prediction as it stands.</summary>
        protected bool TryStep(double[] sample, bool declined)
        {
            for (int c = 0; Linearised != null && c < sample.Length; c++)
            {
                // With this for the reading and the gradient for h, a linear step forms the innovation y − h(x).
                Channel channel = Estimate.Channels[c];
                Linearised[c] = sample[c] * 0 != 0 ? double.NaN
                    : sample[c] - Estimate.Model.Expect(c, Predicted, channel.H) + channel.Dot(Predicted);
            }

            if (!Scheduler.Take(Linearised ?? sample, declined))
            {
                return false;
            }

            if (Estimate.Interval >= 0 || (!_moving && Inputs.Length > 0))
            {
                Estimate.Predict(overInterval: false);
                Estimate.Normalise(sample);
            }

            return _moving = true;
        }

        private bool Take(double[] sample, double elapsed)
        {
            for (int c = 0; Latest != null && c < sample.Length; c++)
            {
                Latest[c] = sample[c] * sample[c] < Math.Channel.Absurd ? sample[c] : Latest[c];
            }

            Scheduler.Retime(!_moving ? Estimate.Periodic : elapsed < 1e15 * Estimate.Model.Dt ? elapsed : 1e15 * Estimate.Model.Dt);
            if (Estimate.Interval >= 0)
            {
                if (1e3 < Estimate.Periods && !Prior.IsWithin(Scheduler.Recall().Predict(), Forgotten))
                {
                    Lose();
                    Scheduler.Retime(Estimate.Periodic);
                }
                else
                {
                    Estimate.Predict(overInterval: true);
                }
            }
            else if (_moving && Inputs.Length > 0)
            {
                // A preset's unrolled step adds B u by itself, so what the prediction holds of it is not known.
                if (Estimate.Model.TakesElapsed)
                {
                    Estimate.Predict(overInterval: false);
                }

                Estimate.Drive();
            }

            // Until a reading comes there is nothing to predict, and the estimates stay as they are.
            return !(_started = _started || TryStart(sample)) || TryStep(sample, declined: Offer != this && elapsed < 0);
        }

        // Moves the prediction by each innovation, along the unknown states. The update would do nearly the same, but
        // would leave 1/Unknown of an offset that may be a billion times the noise.
        private void Seed(double[] sample)
        {
            double[] h = Estimate.Next, scale = Prior.Scale;
            for (int c = 0, n = Estimate.Model.SignalStates; c < sample.Length; c++)
            {
                double e = sample[c] - Estimate.Model.Expect(c, Predicted, h), total = 0;
                for (int i = 0; i < n; i++)
                {
                    total += h[i] * h[i] * scale[i];
                }

                for (int i = 0; i < n && 0 < total && e * e < Math.Channel.Absurd; i++)
                {
                    Predicted[i] += h[i] * scale[i] / total * e;
                }
            }
        }

        private bool Fail()
        {
            Failure = Scheduler.Plain.Failure;
            Array.Clear(Weights, 0, Weights.Length);
            Lose();
            return false;
        }

        // The estimates stay, with unknown deviations, until the next reading starts the filter afresh.
        private void Lose()
        {
            Prior.Spread(Scheduler.Restart(factorAtOnce: false), Prior.Unknown);
            Offer = this;
            _started = _moving = false;
            _lost = true;
            _searches = 0;
            for (int c = 0; Latest != null && c < Latest.Length; c++)
            {
                Latest[c] = double.NaN;
            }
        }

        private void Forget()
        {
            Estimate.Drift.Set(1);
            foreach (Channel channel in Estimate.Channels)
            {
                channel.Reset();
            }
        }

        private void Rewind()
        {
            Model model = Estimate.Model;
            Lose();
            Forget();
            Scheduler.Retime(Estimate.Periodic);
            Prior.Load(Scheduler.Plain.P);

            // A wide P collapses within n samples, and is factored after that.
            Scheduler.Restart(factorAtOnce: Prior.IsWithin(Scheduler.Plain.P, 1e3));
            for (int i = 0; i < State.Length; i++)
            {
                State[i] = Predicted[i] = model.X0 == null ? 0 : model.X0[i];
            }

            Array.Clear(Innovation, 0, Innovation.Length);
            Array.Clear(Weights, 0, Weights.Length);
            Array.Clear(Inputs, 0, Inputs.Length);
            Estimate.Angles?.Reset();
            Failure = null;
            Jumps = JumpAge = 0;
            _started = model.P0 != null;
            _lost = false;
        }
    }
}
