using Mcckf.Nano.Math;

namespace Mcckf.Nano
{
    /// <summary>Numbers as MATLAB writes them: rows end in semicolons, and brackets and commas are optional.</summary>
    internal static class MatrixText
    {
        /// <exception cref="ModelException">The text is not a matrix of finite numbers.</exception>
        internal static Matrix Parse(string key, string text)
        {
            string[] rows = Words.Split(Unbracket(text), ";");
            Matrix? matrix = null;
            for (int i = 0; i < rows.Length; i++)
            {
                string[] cells = Words.Split(rows[i], " \t,");
                if (rows.Length > Model.MaxStates || cells.Length > Model.MaxStates)
                {
                    throw new ModelException(key, key + " is too large: the limit is " + Model.MaxStates + " states");
                }

                if (Words.Join(Words.Split(rows[i], " \t"), "").IndexOf(",,") >= 0)
                {
                    throw new ModelException(key, key + " has two commas with no number between them");
                }

                matrix ??= new Matrix(rows.Length, cells.Length);
                if (cells.Length != matrix.Columns)
                {
                    throw new ModelException(key,
                        key + " has " + matrix.Columns + " numbers in row 1, but " + cells.Length + " in row " + (i + 1));
                }

                for (int j = 0; j < cells.Length; j++)
                {
                    matrix[i, j] = Number(key, cells[j]);
                }
            }

            return matrix == null || matrix.Columns == 0 ? throw new ModelException(key, key + " has no numbers") : matrix;
        }

        internal static double[] Flatten(Matrix matrix)
        {
            double[] values = new double[matrix.Rows * matrix.Columns];
            for (int k = 0; k < values.Length; k++)
            {
                values[k] = matrix[k / matrix.Columns, k % matrix.Columns];
            }

            return values;
        }

        private static string Unbracket(string text)
        {
            text = text.Trim(' ', ';');
            return text.Length > 1 && text[0] == '[' && text[text.Length - 1] == ']' ? text.Substring(1, text.Length - 2) : text;
        }

        private static double Number(string key, string word)
        {
            var text = new TextBuffer();
            var reader = new NumberReader();
            text.AppendLine(word);
            return reader.Read(text.Data, 0) == text.Count - 1 && Scalar.IsFinite(reader.Value)
                ? reader.Value
                : throw new ModelException(key, key + ": " + Words.Quote(word) + " is not a finite number" + Hint(word));
        }

        private static string Hint(string word) => word.IndexOfAny(new[] { '[', ']' }) < 0 ? "" : "; check the brackets";
    }
}
