namespace Mcckf.Nano.Math
{
    /// <summary>The checks on a model's values. Each throws a <see cref="ModelException"/> that names the value.</summary>
    internal static class Validation
    {
        // Room for a covariance typed with nine digits or computed in double.
        private const double Tolerance = 1e-9;

        internal static void Require(bool condition, string key, string complaint)
        {
            if (!condition)
            {
                throw new ModelException(key, key + " " + complaint);
            }
        }

        /// <summary>A number whose square, and that square's products in a filter, stay within a double's range.</summary>
        internal static double Positive(string key, double value)
        {
            Require(0 < value, key, "must be more than 0");
            Require(1e-60 <= value && value <= 1e60, key, "must be between 1e-60 and 1e60");
            return value;
        }

        internal static double Weight(double lambda)
        {
            Require(1e-60 <= lambda && lambda <= 1, "lambda", "must be more than 0 and at most 1");
            return lambda;
        }

        internal static void Count(string key, int count, string things, int expected, string owner, string itsThings) =>
            Require(count == expected, key, "has " + Plural(count, things) + ", but " + owner + " has " + Plural(expected, itsThings));

        internal static void Limit(string key, int count, int limit, string things) =>
            Require(count >= 1 && count <= limit, key, "gives " + Plural(count, things) + ", but a model has 1 to " + limit);

        /// <summary>One value for each channel, from one for all or one for each.</summary>
        internal static double[] PerChannel(string key, double[] values, int channels)
        {
            if (values.Length != 1)
            {
                Count(key, values.Length, "value", channels, "the model", "channel");
            }

            double[] result = new double[channels];
            for (int c = 0; c < channels; c++)
            {
                result[c] = values[c % values.Length];
            }

            return result;
        }

        /// <summary>A checked copy.</summary>
        internal static Matrix Finite(string key, Matrix matrix)
        {
            Matrix copy = matrix.Clone();
            Finite(key, copy.Data);
            return copy;
        }

        internal static double[] Finite(string key, double[] values)
        {
            foreach (double value in values)
            {
                Require(Scalar.IsFinite(value), key, "holds a value that is not a finite number");
            }

            return values;
        }

        /// <summary>A checked, exactly symmetric copy of a covariance. A single number stands for that multiple of I.</summary>
        internal static Matrix Covariance(string key, Matrix matrix, int size, string owner, string itsThings)
        {
            Matrix a = Finite(key, matrix.Rows == 1 && matrix.Columns == 1 ? Matrix.Identity(size, matrix[0, 0]) : matrix);
            Count(key, a.Rows, "row", size, owner, itsThings);
            Count(key, a.Columns, "column", size, owner, itsThings);

            double[] variances = new double[size], data = a.Data;
            for (int i = 0; i < size; i++)
            {
                variances[i] = data[i * size + i];
                Require(0 <= variances[i], key, "has a negative variance on its diagonal, so it is not positive semi-definite");
                for (int j = 0; j < i; j++)
                {
                    double lower = data[i * size + j], upper = data[j * size + i];
                    if (lower != upper && Tolerance * Scalar.Sqrt(variances[i]) * Scalar.Sqrt(variances[j]) < Scalar.Abs(lower - upper))
                    {
                        Require(false, key, "is not symmetric: see row " + (i + 1) + ", column " + (j + 1));
                    }

                    data[j * size + i] = lower;
                }
            }

            Require(a.IsDiagonal || IsSemiDefinite(a, variances), key,
                "is not positive semi-definite: a covariance in it is too large for its variances");
            return a;
        }

        /// <summary>A checked copy of R.</summary>
        internal static Matrix Noise(Matrix r, int channels)
        {
            r = Covariance("R", r, channels, "H", "row");
            Require(new Cholesky(channels).TryFactor(r), "R", "is not positive definite: every channel needs noise of its own");
            return r;
        }

        private static bool IsSemiDefinite(Matrix a, double[] variances)
        {
            var factors = new BunchKaufman(a.Rows, a.Rows);
            bool definite = factors.TryFactor(a.Clone(), variances, Tolerance);
            for (int j = 0; definite && j < factors.Rank; j++)
            {
                definite = 0 < factors.M[j, j] && (j == 0 || factors.M[j, j - 1] == 0);
            }

            return definite;
        }

        private static string Plural(int count, string thing) => count + " " + thing + (count == 1 ? "" : "s");
    }
}
