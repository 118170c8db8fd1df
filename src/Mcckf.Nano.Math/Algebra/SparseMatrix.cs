namespace Mcckf.Nano.Math
{
    /// <summary>A matrix as the list of its non-zero entries, row by row. F and H are mostly zeros.</summary>
    internal sealed class SparseMatrix
    {
        /// <summary>Row i is entries Starts[i] up to Starts[i + 1] of Columns and Values.</summary>
        internal readonly int[] Starts;
        internal readonly byte[] Columns;
        internal readonly double[] Values;

        private readonly bool _full;

        /// <summary>With <paramref name="full"/> the zeros are kept too, so that any matrix of the same shape can be loaded later.</summary>
        internal SparseMatrix(Matrix source, bool full = false)
        {
            int count = 0;
            foreach (double value in source.Data)
            {
                count += full || value != 0 ? 1 : 0;
            }

            _full = full;
            Starts = new int[source.Rows + 1];
            Columns = new byte[count];
            Values = new double[count];
            Load(source);
        }

        internal void Load(Matrix source)
        {
            double[] data = source.Data;
            for (int i = 0, count = 0, width = source.Columns; i < Starts.Length - 1; Starts[++i] = count)
            {
                for (int j = 0; j < width; j++)
                {
                    if (_full || data[i * width + j] != 0)
                    {
                        Columns[count] = (byte)j;
                        Values[count++] = data[i * width + j];
                    }
                }
            }
        }

        /// <summary>One row times x.</summary>
        internal double Dot(int row, double[] x)
        {
            byte[] columns = Columns;
            double[] values = Values;
            double sum = 0;
            for (int k = Starts[row], end = Starts[row + 1]; k < end; k++)
            {
                sum += values[k] * x[columns[k]];
            }

            return sum;
        }

        /// <summary>result = one row times a square matrix, given as a flat array.</summary>
        internal void RowTimes(int row, double[] matrix, double[] result)
        {
            int n = result.Length, k = Starts[row], end = Starts[row + 1];
            if (k == end)
            {
                System.Array.Clear(result, 0, n);
                return;
            }

            double value = Values[k];
            for (int j = 0, from = Columns[k] * n; j < n; j++)
            {
                result[j] = value * matrix[from + j];
            }

            while (++k < end)
            {
                value = Values[k];
                for (int j = 0, from = Columns[k] * n; j < n; j++)
                {
                    result[j] += value * matrix[from + j];
                }
            }
        }

        /// <summary>h P hᵀ for one row h, from the lower triangle of the n×n matrix P.</summary>
        internal double Quadratic(int row, double[] p, int n)
        {
            double sum = 0;
            for (int start = Starts[row], k = start, end = Starts[row + 1]; k < end; k++)
            {
                int line = Columns[k] * n;
                double cross = 0;
                for (int j = start; j < k; j++)
                {
                    cross += Values[j] * p[line + Columns[j]];
                }

                sum += Values[k] * (2 * cross + Values[k] * p[line + Columns[k]]);
            }

            return sum;
        }

        /// <summary>result = this · x.</summary>
        internal void Multiply(double[] x, double[] result)
        {
            int[] starts = Starts;
            byte[] columns = Columns;
            double[] values = Values;
            for (int i = 0, k = 0, n = result.Length; i < n; i++)
            {
                double sum = 0;
                for (int end = starts[i + 1]; k < end; k++)
                {
                    sum += values[k] * x[columns[k]];
                }

                result[i] = sum;
            }
        }

        /// <summary>Two products in one pass: on an interpreter, the walk costs more than the arithmetic.</summary>
        internal void Multiply(double[] x, double[] xResult, double[] y, double[] yResult)
        {
            int[] starts = Starts;
            byte[] columns = Columns;
            double[] values = Values;
            int n = xResult.Length, blocked = _full ? n & ~7 : 0;
            if (blocked > 0)
            {
                MultiplyDense(x, xResult, y, yResult);
            }

            for (int i = 0; i < n && blocked < n; i++)
            {
                double xSum = blocked > 0 ? xResult[i] : 0, ySum = blocked > 0 ? yResult[i] : 0;
                for (int k = starts[i] + blocked, end = starts[i + 1]; k < end; k++)
                {
                    double value = values[k];
                    int j = columns[k];
                    xSum += value * x[j];
                    ySum += value * y[j];
                }

                xResult[i] = xSum;
                yResult[i] = ySum;
            }
        }

        // A full matrix needs no list of columns, and goes eight columns at a time. The last few are left.
        private void MultiplyDense(double[] x, double[] xResult, double[] y, double[] yResult)
        {
            double[] values = Values;
            int n = xResult.Length;
            System.Array.Clear(xResult, 0, n);
            System.Array.Clear(yResult, 0, n);
            for (int j = 0; j + 8 <= n; j += 8)
            {
                double x0 = x[j], x1 = x[j + 1], x2 = x[j + 2], x3 = x[j + 3], x4 = x[j + 4], x5 = x[j + 5], x6 = x[j + 6], x7 = x[j + 7];
                double y0 = y[j], y1 = y[j + 1], y2 = y[j + 2], y3 = y[j + 3], y4 = y[j + 4], y5 = y[j + 5], y6 = y[j + 6], y7 = y[j + 7];
                for (int i = 0, k = j; i < n; i++, k += n)
                {
                    double a = values[k], b = values[k + 1], c = values[k + 2], d = values[k + 3];
                    double e = values[k + 4], f = values[k + 5], g = values[k + 6], h = values[k + 7];
                    xResult[i] += a * x0 + b * x1 + c * x2 + d * x3 + e * x4 + f * x5 + g * x6 + h * x7;
                    yResult[i] += a * y0 + b * y1 + c * y2 + d * y3 + e * y4 + f * y5 + g * y6 + h * y7;
                }
            }
        }
    }
}
