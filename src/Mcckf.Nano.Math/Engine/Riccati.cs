namespace Mcckf.Nano.Math
{
    /// <summary>
    /// One step of the IMCC-KF on the full covariance, for any weights: the plain code that every faster path must equal.
    /// </summary>
    internal sealed class Riccati
    {
        /// <summary>G Q Gᵀ, n×n.</summary>
        internal readonly double[] GQGt;

        /// <summary>Whether this is the original MCC-KF, whose Joseph update has R where the IMCC-KF's has R/λ.</summary>
        internal bool Joseph;

        private readonly Track _track;
        private readonly double[] _row;
        private double[] _spare;

        internal Riccati(Track track)
        {
            _track = track;
            GQGt = track.Model.ProcessNoise().Data;
            _row = new double[track.N];
            _spare = new double[track.N * track.N];
        }

        /// <summary>Needs both triangles of P, and leaves both. Returns false if P has stopped being a covariance.</summary>
        internal bool Step()
        {
            Track track = _track;
            for (int c = 0; c < track.M; c++)
            {
                track.W[c] = 0;
                if (track.Weights[c] != 0 && !Measure(c, track.Weights[c]))
                {
                    return false;
                }
            }

            track.Correct();
            if (Joseph)
            {
                ConvertToJoseph();
            }

            track.F.Multiply(track.Filtered, track.Next);
            Propagate();
            return true;
        }

        // P ← (I − K h) P, with K = λ Phᵀ / (r + λ hPhᵀ).
        private bool Measure(int c, double lambda)
        {
            Track track = _track;
            SparseMatrix h = track.Sensor.H;
            double[] pht = track.PHt[c];
            h.RowTimes(c, track.P, pht);
            double r = track.Sensor.R[c], s = track.HPHt[c] = h.Dot(c, pht), re = r + lambda * s;
            if (!(0.5 * r < re))
            {
                return false;
            }

            double w = track.W[c] = lambda / re;
            AddOuter(track.P, -w, pht, pht);
            if (1e3 * r < re)
            {
                // That subtraction cancelled most of P's digits along h, where the result must satisfy P hᵀ = K r/λ.
                // Joseph's form is the same update with the residual d of that equation taken out.
                double[] d = _row;
                h.RowTimes(c, track.P, d);
                double share = r / re, half = 0.5 * w * (h.Dot(c, d) - share * s);
                for (int i = 0; i < d.Length; i++)
                {
                    d[i] = d[i] - share * pht[i] - half * pht[i];
                }

                AddOuter(track.P, -w, pht, d);
                AddOuter(track.P, -w, d, pht);
            }

            return true;
        }

        // With P the IMCC-KF's result and K = λ P Hᵀ R⁻¹, the Joseph update is P − (1/λ − 1) K R Kᵀ.
        private void ConvertToJoseph()
        {
            Track track = _track;
            for (int c = 0; c < track.M; c++)
            {
                track.Sensor.H.RowTimes(c, track.P, track.PHt[c]);
            }

            for (int c = 0; c < track.M; c++)
            {
                double lambda = track.Weights[c];
                AddOuter(track.P, lambda * (lambda - 1) / track.Sensor.R[c], track.PHt[c], track.PHt[c]);
            }
        }

        // P ← F P Fᵀ + G Q Gᵀ, one row of F P at a time.
        private void Propagate()
        {
            Track track = _track;
            SparseMatrix f = track.F;
            int[] starts = f.Starts;
            byte[] columns = f.Columns;
            double[] values = f.Values, p = track.P, next = _spare, fp = _row, gqgt = GQGt;
            for (int i = 0, n = track.N; i < n; i++)
            {
                track.FilteredVariance[i] = p[i * n + i];
                f.RowTimes(i, p, fp);
                for (int j = 0, k = 0, line = i * n; j <= i; j++)
                {
                    double sum = gqgt[line + j];
                    for (int end = starts[j + 1]; k < end; k++)
                    {
                        sum += values[k] * fp[columns[k]];
                    }

                    next[line + j] = sum;
                    next[j * n + i] = sum;
                }
            }

            track.P = next;
            _spare = p;
        }

        // P += scale · u vᵀ in the lower triangle, mirrored.
        private static void AddOuter(double[] p, double scale, double[] u, double[] v)
        {
            for (int i = 0, n = u.Length; i < n; i++)
            {
                double factor = scale * u[i];
                for (int j = 0, line = i * n; j <= i; j++)
                {
                    p[j * n + i] = p[line + j] += factor * v[j];
                }
            }
        }
    }
}
