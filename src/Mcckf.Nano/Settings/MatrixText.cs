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
                    matrix[i, j] = Number(key, cells[j], j > 0);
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

        /// <summary>A warning, after a semicolon, if a comma in a value may have been meant as a decimal mark. Otherwise nothing.</summary>
        internal static string CommaHint(string key, string? value)
        {
            foreach (string word in Words.Split(value ?? "", " \t;[]"))
            {
                for (int i = 1; i + 1 < word.Length; i++)
                {
                    if (word[i] == ',' && IsDigit(word[i - 1]) && IsDigit(word[i + 1]) && word.IndexOf('.') < 0)
                    {
                        return "; the comma in " + key + "'s " + Words.Quote(word)
                            + " separates numbers: write decimals with a point, or put a space after the comma";
                    }
                }
            }

            return "";
        }

        private static string Unbracket(string text)
        {
            text = text.Trim(' ', ';');
            return text.Length > 1 && text[0] == '[' && text[text.Length - 1] == ']' ? text.Substring(1, text.Length - 2) : text;
        }

        private static double Number(string key, string word, bool followsNumber)
        {
            var reader = new NumberReader();
            int end = reader.Read(word);
            if (end == word.Length && Scalar.IsFinite(reader.Value))
            {
                return reader.Value;
            }

            // A word in a custom model's matrix is more likely a symbol, as in `F = 1 dt; 0 1`.
            string rest = end > 0 && end < word.Length ? word.Substring(end) : end < 0 && followsNumber ? word : "";
            throw new ModelException(key, IsUnit(rest) && (!Keys.IsMatrix(key) || key == "anchors")
                ? key + " takes no unit: leave out " + Words.Quote(rest) + ", and give the number alone" + Keys.Unit(key)
                : key + ": " + Words.Quote(word) + " is not a finite number"
                    + (word.IndexOfAny(new[] { '[', ']' }) < 0 ? "" : "; check the brackets"));
        }

        // Letters, a percent sign, or a sign such as ° or µ. The x of 0x10 is none.
        private static bool IsUnit(string word)
        {
            word = word.ToLower();
            return word.Length > 0 && !Keys.IsIn("nan inf to", word) && word[0] != 'x'
                && ((word[0] >= 'a' && word[0] <= 'z') || word[0] == '%' || (word[0] > '~' && word[0] < '\u2000'));
        }

        private static bool IsDigit(char c) => c >= '0' && c <= '9';
    }
}
