using System;

namespace Mcckf.Nano.Math
{
    /// <summary>
    /// What a filter knows, apart from its covariance: the state, the channels, and the model over the current interval.
    /// It has fields where it could have properties, since a call costs.
    /// </summary>
    internal sealed class Estimate
    {
        internal readonly Model Model;
        internal readonly int N, M;

        /// <summary>The published x̂(k|k) and x̂(k+1|k), and each channel's innovation and weight.</summary>
        internal readonly double[] State, Predicted, Innovation, Weights;

        /// <summary>Room for x̂(k|k) and x̂(k+1|k) before they are published, and for a sample.</summary>
        internal readonly double[] X, Next, Sample;

        /// <summary>F and G Q Gᵀ, with the drift as raised; the inputs u; and the B u that Predicted holds.</summary>
        internal readonly double[] F, Q, Inputs, Push;

        /// <summary>The periodic model's own G Q Gᵀ, and what raising the drift's square by 1 adds to it.</summary>
        internal readonly double[] CalmQ, RaisedQ;

        internal readonly Channel[] Channels;
        internal readonly Channel First;
        internal readonly Drift Drift;
        internal readonly Angles? Angles;

        /// <summary>The interval that F and Q are for, in seconds, or <see cref="Periodic"/>.</summary>
        internal double Interval = Periodic;

        /// <summary>The same in periods.</summary>
        internal double Periods = 1;

        /// <summary>In place of an elapsed time: one period of the periodic model.</summary>
        internal const double Periodic = -1;

        private readonly StripMatrix _transition;
        private readonly double[]? _b;
        private bool _retimed;

        /// <summary>With a patience of 0, every reading gets the usual weight.</summary>
        internal Estimate(Model model, double usualWeight, int patience, double agility)
        {
            int n = N = model.States, m = M = model.Channels;
            Model = model;
            State = new double[n];
            Predicted = new double[n];
            X = new double[n];
            Next = new double[n];
            Innovation = new double[m];
            Weights = new double[m];
            Sample = new double[m];
            Inputs = new double[model.Inputs];
            Push = model.B == null ? Inputs : new double[n];
            CalmQ = model.ProcessNoise().Data;
            RaisedQ = 1 < agility ? model.RaisedNoise(CalmQ) : CalmQ;
            F = model.TakesElapsed ? new double[n * n] : model.F.Data;
            Q = model.TakesElapsed || 1 < agility ? new double[n * n] : CalmQ;
            _b = model.B == null ? null : new double[n];
            Drift = new Drift(agility, m);
            Discretise();
            _transition = new StripMatrix(F, n);
            Channels = new Channel[m];
            for (int c = m - 1; c >= 0; c--)
            {
                Channels[c] = patience == 0
                    ? new Channel(model, c, usualWeight, Innovation, Weights)
                    : new RobustChannel(model, c, patience, Drift, Innovation, Weights);
                Channels[c].Next = c + 1 < m ? Channels[c + 1] : null;
                Angles ??= Channels[c].Period == 0 ? null : new Angles(model, model.Periods!);
            }

            First = Channels[0];
        }

        /// <summary>F, laid out for products.</summary>
        internal StripMatrix Transition
        {
            get
            {
                if (_retimed)
                {
                    _retimed = false;
                    _transition.Load(F);
                }

                return _transition;
            }
        }

        /// <summary>Whether a channel has work for the engine.</summary>
        internal bool IsPending
        {
            get
            {
                Channel? c = First;
                while (c != null && !c.Pending)
                {
                    c = c.Next;
                }

                return c != null;
            }
        }

        /// <summary>Makes F and Q those of an interval.</summary>
        internal void Retime(double interval)
        {
            Interval = interval;
            Periods = interval < 0 ? 1 : interval / Model.Dt;
            _retimed = true;
            Discretise();
        }

        /// <summary>Sets the prediction from the state: over the current interval, or else over one period.</summary>
        internal void Predict(bool overInterval)
        {
            double[] f = overInterval ? F : Model.F.Data, state = State, predicted = Predicted, u = Inputs;
            for (int last = state.Length - 1, i = last, k = f.Length; i >= 0; i--)
            {
                double sum = 0;
                for (int j = last; j >= 0; j--)
                {
                    sum += f[--k] * state[j];
                }

                predicted[i] = sum;
            }

            if (u.Length > 0)
            {
                Array.Clear(Push, 0, N);
                Drive();

                // Only a preset has another interval, and then it has one input.
                for (int i = overInterval && Interval >= 0 ? N - 1 : -1; i >= 0; i--)
                {
                    predicted[i] += _b![i] * u[0] - Push[i];
                }
            }
        }

        /// <summary>Brings <see cref="Push"/> up to date with the inputs, and moves the prediction with it.</summary>
        internal void Drive()
        {
            double[] b = Model.B!.Data, u = Inputs, push = Push, predicted = Predicted;
            for (int i = push.Length - 1, k = b.Length; i >= 0; i--)
            {
                double sum = 0;
                for (int j = u.Length - 1; j >= 0; j--)
                {
                    sum += b[--k] * u[j];
                }

                predicted[i] += sum - push[i];
                push[i] = sum;
            }
        }

        /// <summary>Makes Q that of the current interval and drift. The noise states' rows come last, and are never raised.</summary>
        internal void Rescale()
        {
            double[] q = Q, calm = CalmQ, raised = RaisedQ;
            double extra = Drift.Factor - 1;
            if (Interval >= 0)
            {
                // Over another interval a preset's noise is white already.
                Model.Discretise(Interval, F, calm = raised = q, _b);
            }

            for (int k = extra == 0 && calm == q ? -1 : Model.SignalStates * N - 1; k >= 0; k--)
            {
                q[k] = calm[k] + extra * raised[k];
            }
        }

        /// <summary>Publishes a reading's innovation, and returns what is left of it after the channels that X has taken in.</summary>
        internal double Innovate(Channel c, double reading)
        {
            double[] h = c.H, predicted = Predicted, x = X;
            double whole = reading;
            for (int i = h.Length - 1; i >= 0; i--)
            {
                whole -= h[i] * predicted[i];
                reading -= h[i] * x[i];
            }

            Innovation[c.Index] = Angles == null ? whole : c.Shorten(whole);
            return Angles == null ? reading : c.Shorten(reading);
        }

        /// <summary>Next = F x + B u.</summary>
        internal void Propagate(double[] x)
        {
            Transition.Multiply(x, 1, Next);
            AddPush(Next);
        }

        /// <summary>x += B u.</summary>
        internal void AddPush(double[] x)
        {
            double[] push = Push;
            for (int i = push.Length - 1; i >= 0; i--)
            {
                x[i] += push[i];
            }
        }

        /// <summary>Publishes X and Next, unless they have overflowed.</summary>
        internal bool TryPublish(double[] sample)
        {
            double[] x = X, next = Next;
            double sum = 0;
            for (int i = x.Length - 1; i >= 0; i--)
            {
                sum += x[i] + next[i];
            }

            if (sum * 0 != 0)
            {
                return false;
            }

            Array.Copy(x, State, x.Length);
            Array.Copy(next, Predicted, x.Length);
            Normalise(sample);
            return true;
        }

        internal void Normalise(double[] sample) => Angles?.Normalise(sample, Weights, State, Predicted);

        private void Discretise()
        {
            if (Interval < 0)
            {
                Array.Copy(Model.F.Data, F, F.Length);
                Array.Copy(CalmQ, Q, Q.Length);
            }

            Rescale();
        }
    }
}
