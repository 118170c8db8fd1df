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

        /// <summary>F and G Q Gᵀ; the part of the latter that belongs to the signal; the inputs u; and B u for one period.</summary>
        internal readonly double[] F, Q, SignalQ, Inputs, Push;

        internal readonly Channel[] Channels;
        internal readonly Channel First;
        internal readonly Drift Drift;
        internal readonly Angles? Angles;

        /// <summary>The interval that F and Q are for, in seconds, or <see cref="Periodic"/>.</summary>
        internal double Interval = Periodic;

        /// <summary>The same in periods, and a count of the times that it has changed.</summary>
        internal double Periods = 1;
        internal int Version;

        /// <summary>In place of an elapsed time: one period of the periodic model.</summary>
        internal const double Periodic = -1;

        private readonly StripMatrix _transition;
        private readonly double[] _periodicQ;
        private readonly double[]? _b;
        private int _transitionVersion;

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
            _periodicQ = model.ProcessNoise().Data;
            F = model.TakesElapsed ? new double[n * n] : model.F.Data;
            Q = model.TakesElapsed ? new double[n * n] : _periodicQ;
            SignalQ = model.SignalStates < n ? new double[n * n] : Q;
            _b = model.B?.Clone().Data;
            Discretise();
            _transition = new StripMatrix(F, n);
            Drift = new Drift(agility);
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
                if (_transitionVersion != Version)
                {
                    _transitionVersion = Version;
                    _transition.Load(F);
                }

                return _transition;
            }
        }

        /// <summary>Makes F and Q those of an interval.</summary>
        internal void Retime(double interval)
        {
            if (interval != Interval)
            {
                Interval = interval;
                Periods = interval < 0 ? 1 : interval / Model.Dt;
                Version++;
                Discretise();
            }
        }

        /// <summary>Sets the prediction from the state: over the current interval, or else over one period.</summary>
        internal void Predict(bool overInterval)
        {
            double[] f = overInterval ? F : Model.F.Data, state = State, u = Inputs;
            double[]? b = overInterval ? _b : Model.B?.Data;
            for (int i = 0, k = 0, n = N; i < n; i++)
            {
                double sum = 0;
                for (int j = 0; j < n; j++)
                {
                    sum += f[k++] * state[j];
                }

                for (int j = 0; j < u.Length; j++)
                {
                    sum += b![i * u.Length + j] * u[j];
                }

                Predicted[i] = sum;
            }
        }

        /// <summary>Sets an input. If it <paramref name="acts"/> on the coming sample, the prediction moves with it.</summary>
        internal void SetInput(int input, double value, bool acts)
        {
            double[] b = Model.B!.Data, u = Inputs, push = Push, predicted = Predicted;
            u[input] = value;
            for (int i = 0, k = 0, n = N, count = u.Length; i < n; i++)
            {
                double sum = b[k++] * u[0];
                for (int j = 1; j < count; j++)
                {
                    sum += b[k++] * u[j];
                }

                if (acts)
                {
                    predicted[i] += sum - push[i];
                }

                push[i] = sum;
            }
        }

        /// <summary>Publishes a reading's innovation, and returns what is left of it after the channels that X has taken in.</summary>
        internal double Innovate(Channel c, double reading)
        {
            double e = Innovation[c.Index] = c.Shorten(reading - c.Dot(Predicted));
            return c == First ? e : c.Shorten(reading - c.Dot(X));
        }

        /// <summary>Next = F x + B u.</summary>
        internal void Propagate(double[] x)
        {
            Transition.Multiply(x, Next);
            for (int i = Push.Length - 1; i >= 0; i--)
            {
                Next[i] += Push[i];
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
                Array.Copy(_periodicQ, Q, Q.Length);
                Array.Copy(Model.B?.Data ?? Inputs, _b ?? Inputs, N * Inputs.Length);
            }
            else
            {
                Model.Discretise(Interval, F, Q, _b);
            }

            if (SignalQ != Q)
            {
                // A noise state's row holds only its own variance.
                Array.Copy(Q, SignalQ, Model.SignalStates * N);
            }
        }
    }
}
