using System;

namespace Mcckf.Nano.Math
{
    /// <summary>
    /// One step of the IMCC-KF on the full covariance, for any model and any weights: the plain code that every faster
    /// step must equal. It takes the channels one at a time, so it needs no matrix inverse.
    /// </summary>
    internal class Riccati : RiccatiStep
    {
        /// <summary>Whether P is P(k+1|k), as it is at the start and straight after a recursion, and not P(k|k).</summary>
        internal bool IsPredicted;

        /// <summary>The cause of the last failure.</summary>
        internal string? Failure;

        /// <summary>The covariance that a step is working on. It replaces P only if the step succeeds.</summary>
        protected double[] Work;

        private readonly double[] _product;

        internal Riccati(Estimate estimate) : base(estimate, new double[estimate.N * estimate.N])
        {
            Work = new double[P.Length];
            _product = new double[P.Length];
        }

        internal override bool Update(double[] sample)
        {
            Estimate estimate = Estimate;
            double[] p = Work;
            Predict(p);
            Array.Copy(estimate.Predicted, estimate.X, estimate.N);
            if (!TryMeasure(sample))
            {
                Failure = "the covariance is no longer positive definite: check that P0, Q and R are in the same units";
                return Decline();
            }

            double trace = 0;
            for (int k = 0, stride = estimate.N + 1; k < p.Length; k += stride)
            {
                trace += p[k];
            }

            estimate.Propagate(estimate.X);
            if (!(trace < 1e250) || !estimate.TryPublish(sample))
            {
                Failure = "the estimate overflowed: F makes a state grow that the samples do not hold down";
                return Decline();
            }

            Work = P;
            P = p;
            IsPredicted = false;
            return !estimate.IsPending;
        }

        /// <summary>Writes the lower triangle of P(k+1|k) = F P Fᵀ + G Q Gᵀ.</summary>
        internal void Predict(double[] result)
        {
            Array.Copy(IsPredicted ? P : Estimate.Q, result, result.Length);
            if (IsPredicted)
            {
                return;
            }

            Mirror(P, Estimate.N);
            Estimate.Transition.Multiply(P, Estimate.N, _product);
            Estimate.Transition.AddLower(_product, result);
        }

        /// <summary>The same into room of its own, which holds until the next step.</summary>
        internal double[] Predict()
        {
            Predict(Work);
            return Work;
        }

        /// <summary>Takes one more reading into x and P(k|k), with weight 1.</summary>
        internal void Measure(Channel c, double e, double[] x)
        {
            double spread = Project(P, c.H, c.Gain);
            spread = spread < 0 ? 0 : spread;
            Absorb(P, x, c.H, c.Gain, c.R, spread, e / (c.R + spread));
        }

        /// <summary>Copies the lower triangle of P over the upper one.</summary>
        internal static void Mirror(double[] p, int n)
        {
            for (int i = 1; i < n; i++)
            {
                for (int lower = i * n, upper = i; upper < lower; upper += n)
                {
                    p[upper] = p[lower++];
                }
            }
        }

        /// <summary>P += scale · u vᵀ, in the lower triangle.</summary>
        internal static void AddOuter(double[] p, double scale, double[] u, double[] v, int n)
        {
            for (int i = n - 1; i >= 0; i--)
            {
                double factor = scale * u[i];
                for (int j = i, line = i * n; j >= 0; j--)
                {
                    p[line + j] += factor * v[j];
                }
            }
        }

        /// <summary>Weighs each reading and takes it into X and <see cref="Work"/>. Returns false if that is no covariance.</summary>
        protected virtual bool TryMeasure(double[] sample)
        {
            Estimate estimate = Estimate;
            for (Channel? c = estimate.First; c != null; c = c.Next)
            {
                double reading = sample[c.Index];
                if (reading * 0 != 0)
                {
                    c.Skip(reading, estimate.Periods);
                    continue;
                }

                double e = estimate.Innovate(c, reading), spread = Project(Work, c.H, c.Gain);
                if (spread < -0.5 * c.R)
                {
                    return false;
                }

                double r = c.Judge(e, spread, estimate.Periods);
                if (r < Channel.Ignored)
                {
                    Absorb(Work, estimate.X, c.H, c.Gain, r, spread, c.Move);
                }
            }

            return true;
        }

        /// <summary>Sets pht = P hᵀ, and returns h P hᵀ.</summary>
        protected static double Project(double[] p, double[] h, double[] pht)
        {
            // An entry below the diagonal counts twice: in its own row, and in its column's.
            double spread = 0;
            for (int i = 0, n = h.Length; i < n; i++)
            {
                double hi = h[i], sum = 0;
                int line = i * n;
                for (int j = i - 1; j >= 0; j--)
                {
                    double entry = p[line + j];
                    sum += entry * h[j];
                    pht[j] += entry * hi;
                }

                spread += hi * (sum + (pht[i] = sum + p[line + i] * hi));
            }

            return spread;
        }

        /// <summary>x += P hᵀ · move and P ← (I − K h) P, with K = P hᵀ / (r + hPhᵀ).</summary>
        protected void Absorb(double[] p, double[] x, double[] h, double[] pht, double r, double spread, double move)
        {
            int n = x.Length;
            for (int i = 0; i < n; i++)
            {
                x[i] += pht[i] * move;
            }

            double w = 1 / (r + spread);
            AddOuter(p, -w, pht, pht, n);
            if (1e3 * r < spread)
            {
                // That subtraction cancelled most of P's digits along h, where the result must satisfy P hᵀ = K r.
                // Joseph's form is the same update with the residual d of that equation taken out.
                double[] d = _product;
                double share = r * w, half = 0.5 * w * (Project(p, h, d) - share * spread);
                for (int i = 0; i < n; i++)
                {
                    d[i] = d[i] - share * pht[i] - half * pht[i];
                }

                AddOuter(p, -w, pht, d, n);
                AddOuter(p, -w, d, pht, n);
            }
        }
    }
}
