using System;

namespace Mcckf.Nano.Math
{
    /// <summary>
    /// A matrix of doubles in one flat, row-major array that is allocated once. Each operation writes into the matrix it
    /// is called on, which takes the result's shape and must have room for it, and returns that matrix.
    /// </summary>
    public sealed class Matrix
    {
        internal readonly double[] Data;

        private int _rows, _columns;

        /// <summary>Creates a matrix from its values, row by row, or a zero matrix when there are none.</summary>
        /// <exception cref="ArgumentException">The values do not fill the shape.</exception>
        public Matrix(int rows, int columns, params double[] values)
        {
            if (rows < 0 || columns < 0 || (values.Length != 0 && values.Length != rows * columns))
            {
                throw new ArgumentException(values.Length + " values do not fill a " + Shape(rows, columns) + " matrix");
            }

            _rows = rows;
            _columns = columns;
            Data = new double[rows * columns];
            Array.Copy(values, Data, values.Length);
        }

        /// <summary>The number of rows.</summary>
        public int Rows => _rows;

        /// <summary>The number of columns.</summary>
        public int Columns => _columns;

        internal bool IsDiagonal
        {
            get
            {
                bool diagonal = true;
                for (int k = 0; diagonal && k < _rows * _columns; k++)
                {
                    diagonal = Data[k] == 0 || k % (_columns + 1) == 0;
                }

                return diagonal;
            }
        }

        /// <summary>One element, counted from 0.</summary>
        /// <exception cref="ArgumentException">The matrix has no such element.</exception>
        public double this[int row, int column]
        {
            get => Data[IndexOf(row, column)];
            set => Data[IndexOf(row, column)] = value;
        }

        /// <summary>Creates a multiple of the identity.</summary>
        public static Matrix Identity(int size, double scale = 1) => new Matrix(size, size).SetIdentity(size, scale);

        /// <summary>Creates a diagonal matrix.</summary>
        public static Matrix Diagonal(params double[] values)
        {
            var result = new Matrix(values.Length, values.Length);
            for (int i = 0; i < values.Length; i++)
            {
                result[i, i] = values[i];
            }

            return result;
        }

        /// <summary>Creates a copy.</summary>
        public Matrix Clone() => new Matrix(_rows, _columns).Set(this);

        /// <summary>this = A.</summary>
        public Matrix Set(Matrix a)
        {
            Reshape(a._rows, a._columns);
            Array.Copy(a.Data, Data, _rows * _columns);
            return this;
        }

        /// <summary>this = A B.</summary>
        public Matrix Multiply(Matrix a, Matrix b) => Zero(a._rows, b._columns, a, b).AddProduct(1, a, b);

        /// <summary>this = A Bᵀ.</summary>
        public Matrix MultiplyTransposed(Matrix a, Matrix b) => Zero(a._rows, b._rows, a, b).AddProductTransposed(1, a, b);

        /// <summary>this += scale · A B.</summary>
        /// <exception cref="ArgumentException">The shapes do not match, or this matrix is one of the factors.</exception>
        public Matrix AddProduct(double scale, Matrix a, Matrix b) => Accumulate(scale, a, b, b._rows, b._columns, b._columns, 1);

        /// <summary>this += scale · A Bᵀ.</summary>
        /// <exception cref="ArgumentException">The shapes do not match, or this matrix is one of the factors.</exception>
        public Matrix AddProductTransposed(double scale, Matrix a, Matrix b) => Accumulate(scale, a, b, b._columns, b._rows, 1, b._columns);

        /// <summary>this = Aᵀ.</summary>
        public Matrix Transpose(Matrix a)
        {
            Zero(a._columns, a._rows, a, a);
            int rows = _rows, columns = _columns;
            for (int k = 0; k < rows * columns; k++)
            {
                Data[k] = a.Data[k % columns * rows + k / columns];
            }

            return this;
        }

        /// <summary>this = A⁻¹, by Gauss-Jordan elimination with row pivoting. A is overwritten.</summary>
        /// <returns>False if A is singular.</returns>
        internal bool TryInvert(Matrix a)
        {
            int n = a._rows;
            double[] left = a.Data, right = SetIdentity(n, 1).Data;
            for (int j = 0; j < n; j++)
            {
                int best = j;
                for (int i = j + 1; i < n; i++)
                {
                    best = Scalar.Abs(left[best * n + j]) < Scalar.Abs(left[i * n + j]) ? i : best;
                }

                double pivot = left[best * n + j];
                if (!(1e-290 < Scalar.Abs(pivot)))
                {
                    return false;
                }

                for (int top = j * n, from = best * n; top < j * n + n; top++, from++)
                {
                    double l = left[from] / pivot, r = right[from] / pivot;
                    left[from] = left[top];
                    right[from] = right[top];
                    left[top] = l;
                    right[top] = r;
                }

                for (int i = 0; i < n; i++)
                {
                    double factor = i == j ? 0 : left[i * n + j];
                    for (int k = 0; factor != 0 && k < n; k++)
                    {
                        left[i * n + k] -= factor * left[j * n + k];
                        right[i * n + k] -= factor * right[j * n + k];
                    }
                }
            }

            return true;
        }

        internal Matrix SetIdentity(int size, double scale)
        {
            Zero(size, size, null, null);
            for (int i = 0; i < size; i++)
            {
                Data[i * size + i] = scale;
            }

            return this;
        }

        /// <summary>Changes the shape and leaves the storage as it is.</summary>
        internal void Reshape(int rows, int columns)
        {
            if (rows * columns > Data.Length)
            {
                throw new ArgumentException("a " + Shape(rows, columns) + " result does not fit in " + Data.Length + " elements");
            }

            _rows = rows;
            _columns = columns;
        }

        internal static string Shape(int rows, int columns) => rows + "x" + columns;

        private Matrix Zero(int rows, int columns, Matrix? a, Matrix? b)
        {
            RequireApart(a, b);
            Reshape(rows, columns);
            Array.Clear(Data, 0, Data.Length);
            return this;
        }

        // Element (k, j) of the right factor is at k · down + j · across, so one loop serves B and Bᵀ.
        private Matrix Accumulate(double scale, Matrix a, Matrix b, int inner, int columns, int down, int across)
        {
            RequireApart(a, b);
            if (a._columns != inner || a._rows != _rows || columns != _columns)
            {
                throw new ArgumentException(
                    Shape(a._rows, a._columns) + " times " + Shape(inner, columns) + " does not give " + Shape(_rows, _columns));
            }

            double[] left = a.Data, right = b.Data, result = Data;
            for (int at = 0, row = 0, size = _rows * columns; at < size; row += inner)
            {
                for (int j = 0, end = row + inner; j < columns; j++)
                {
                    double sum = 0;
                    for (int k = row, from = j * across; k < end; k++, from += down)
                    {
                        sum += left[k] * right[from];
                    }

                    result[at++] += scale * sum;
                }
            }

            return this;
        }

        private void RequireApart(Matrix? a, Matrix? b)
        {
            if (a == this || b == this)
            {
                throw new ArgumentException("the result must not be one of the operands");
            }
        }

        private int IndexOf(int row, int column) => row >= 0 && row < _rows && column >= 0 && column < _columns
            ? row * _columns + column
            : throw new ArgumentException("a " + Shape(_rows, _columns) + " matrix has no element " + row + "," + column);
    }
}
