namespace Mcckf.Nano.Math
{
    /// <summary>
    /// A square matrix laid out for products on an interpreter, where a loop's turn costs more than a multiplication.
    /// Each row is cut into strips of eight entries, which one turn multiplies. Strips of zeros are left out.
    /// </summary>
    internal sealed partial class StripMatrix
    {
        private readonly int _size;

        // For each group of eight columns, its strips from the top down.
        private readonly Strip?[] _panels;

        /// <summary>Keeps the strips that hold the diagonal, or an entry that is not zero.</summary>
        internal StripMatrix(double[] entries, int size)
        {
            _size = size;
            _panels = new Strip[(size + Width - 1) / Width];
            for (int k = size * size - 1; k >= 0; k--)
            {
                int row = k / size, panel = k % size / Width;
                Strip? first = _panels[panel];
                if ((entries[k] != 0 || row == k % size) && (first == null || first.Row != row))
                {
                    _panels[panel] = new Strip { Row = row, Next = first };
                }
            }

            Load(entries);
        }

        /// <summary>Takes new entries, which have zeros wherever a strip was left out.</summary>
        internal void Load(double[] entries)
        {
            for (int column = 0; column < _size; column += Width)
            {
                for (Strip? strip = _panels[column / Width]; strip != null; strip = strip.Next)
                {
                    strip.Load(entries, strip.Row * _size + column, _size - column);
                }
            }
        }

        /// <summary>result = this · Xᵀ, where X has this many rows. With one row, that is this matrix times a vector.</summary>
        internal void Multiply(double[] x, int rows, double[] result)
        {
            System.Array.Clear(result, 0, result.Length);
            for (int column = 0; column < _size; column += Width)
            {
                AddPanel(column, x, rows, result, lower: false);
            }
        }

        /// <summary>Adds the lower triangle of X · thisᵀ to the result, where X is square.</summary>
        internal void AddLower(double[] x, double[] result)
        {
            for (int column = 0; column < _size; column += Width)
            {
                AddPanel(column, x, _size, result, lower: true);
            }
        }
    }
}
