namespace Mcckf.Nano
{
    /// <summary>
    /// Reads decimal numbers straight from bytes. nanoCLR's own parser needs a string, and takes <c>0x10</c> for a number.
    /// </summary>
    internal sealed class NumberReader
    {
        // Another digit would not fit in the mantissa, and is beyond a double's precision.
        private const long Full = 900000000000000000;

        /// <summary>The number that the last successful read found. It is infinite past a double's range.</summary>
        internal double Value;

        /// <summary>
        /// Reads a number at <paramref name="at"/>, and returns the index after it, or −1 if there is none. The text must
        /// end in a byte that is no part of a number.
        /// </summary>
        internal int Read(byte[] text, int at)
        {
            int sign = text[at], exponent = 0;
            uint digit;
            if (sign is '-' or '+')
            {
                at++;
            }

            int start = at;
            long mantissa = 0;
            for (; (digit = (uint)(text[at] - '0')) <= 9; at++)
            {
                if (mantissa < Full)
                {
                    mantissa = mantissa * 10 + digit;
                }
                else
                {
                    exponent++;
                }
            }

            if (text[at] == '.')
            {
                int first = at + 1;
                while ((digit = (uint)(text[++at] - '0')) <= 9 && mantissa < Full)
                {
                    mantissa = mantissa * 10 + digit;
                }

                for (exponent += first - at, start++; digit <= 9;)
                {
                    digit = (uint)(text[++at] - '0');
                }
            }

            if (at == start)
            {
                return -1;
            }

            if ((text[at] | 0x20) == 'e')
            {
                at = ReadExponent(text, at + 1, ref exponent);
            }

            // With both factors exact, one division rounds correctly.
            double value = mantissa < 9007199254740992 && exponent <= 0 && exponent >= -22
                ? mantissa / PowersOfTen.Exact[-exponent]
                : Compose(mantissa, exponent);
            Value = sign == '-' ? -value : value;
            return at;
        }

        /// <summary>Reads the number that a word starts with, and returns the count of its characters, or −1.</summary>
        internal int Read(string word)
        {
            var text = new TextBuffer();
            text.AppendLine(word);
            return Read(text.Data, 0);
        }

        private static int ReadExponent(byte[] text, int at, ref int exponent)
        {
            int sign = text[at], size = 0;
            at += sign == '-' || sign == '+' ? 1 : 0;
            int start = at;
            for (; text[at] >= '0' && text[at] <= '9'; at++)
            {
                size = size < 100000 ? size * 10 + text[at] - '0' : size;
            }

            exponent += sign == '-' ? -size : size;
            return at == start ? -1 : at;
        }

        private static double Compose(long mantissa, int exponent)
        {
            double high = mantissa, low = mantissa - (long)high;
            return mantissa == 0 || exponent < -345 ? 0
                : exponent > 310 ? double.PositiveInfinity
                : PowersOfTen.Scale(high, ref low, exponent);
        }
    }
}
