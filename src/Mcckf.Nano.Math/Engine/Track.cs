namespace Mcckf.Nano.Math
{
    /// <summary>
    /// The numbers that every recursion works on. A step reads X, P, Innovation and Weights; it replaces P, and writes
    /// Filtered, FilteredVariance and Next. Since P is always at hand, any recursion can take over from any other.
    /// </summary>
    internal sealed class Track
    {
        internal readonly Model Model;
        internal readonly int N, M;
        internal readonly SparseMatrix F, H;
        internal readonly Sensor Sensor;

        /// <summary>x̂(k|k−1), the diagonal of P as last published, and each channel's e and λ. These are the estimator's own arrays.</summary>
        internal readonly double[] X, Variance, Innovation, Weights;

        /// <summary>x̂(k|k), the diagonal of P(k|k), and x̂(k+1|k).</summary>
        internal readonly double[] Filtered, FilteredVariance, Next;

        /// <summary>
        /// The gain, channel by channel. With P as the earlier channels left it, and h and r from the sensor: the
        /// vector Phᵀ, the number hPhᵀ, and w = λ / (r + λ hPhᵀ). The channel moves the state by Phᵀ w e.
        /// </summary>
        internal readonly double[][] PHt;
        internal readonly double[] HPHt, W;

        /// <summary>The predicted covariance, n×n. Between steps only its lower triangle is sure to be current.</summary>
        internal double[] P;

        internal Track(Model model, Estimator estimator)
        {
            Model = model;
            N = model.States;
            M = model.Channels;
            F = new SparseMatrix(model.F);
            if (N >= 8 && 3 * F.Values.Length > 2 * N * N)
            {
                // A large F with few zeros is multiplied faster with them than without.
                F = new SparseMatrix(model.F, full: true);
            }

            H = new SparseMatrix(model.H);
            Sensor = new Sensor(model, H);
            X = estimator.Predicted;
            Variance = estimator.PredictedVariance;
            Innovation = estimator.Innovation;
            Weights = estimator.Weights;
            Filtered = new double[N];
            FilteredVariance = new double[N];
            Next = new double[N];
            P = new double[N * N];
            HPHt = new double[M];
            W = new double[M];
            PHt = new double[M][];
            for (int c = 0; c < M; c++)
            {
                PHt[c] = new double[N];
            }
        }

        /// <summary>x̂(k|k) from the gain. Each channel's innovation is less what the channels before it explained.</summary>
        internal void Correct()
        {
            double[] from = X, to = Filtered;
            for (int c = 0, n = N; c < M; c++)
            {
                double move = 0;
                if (W[c] != 0)
                {
                    move = W[c] * (c == 0 ? Sensor.E[c] : Sensor.E[c] - (Sensor.H.Dot(c, to) - Sensor.H.Dot(c, X)));
                }

                double[] pht = PHt[c];
                for (int i = 0; i < n; i++)
                {
                    to[i] = from[i] + pht[i] * move;
                }

                from = to;
            }
        }

        /// <summary>Copies the lower triangle of P over the upper one.</summary>
        internal void Mirror()
        {
            double[] p = P;
            for (int i = 1, n = N; i < n; i++)
            {
                for (int lower = i * n, upper = i; upper < lower; lower++, upper += n)
                {
                    p[upper] = p[lower];
                }
            }
        }
    }
}
