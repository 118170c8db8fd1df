namespace Mcckf.Nano
{
    /// <summary>Reads a sample line: numbers split by commas, spaces or tabs, with an empty field or <c>nan</c> for none.</summary>
    internal sealed class SampleParser
    {
        private readonly NumberReader _number = new();

        /// <summary>The count of fields, or −1 if the line is not a sample. text[end] must be no part of a number.</summary>
        /// <remarks>Tabs may be padding or may enclose an empty field. The length of <paramref name="values"/> settles which.</remarks>
        internal int Parse(byte[] text, int start, int end, double[] values)
        {
            // Most lines are a number and nothing else.
            if (values.Length == 1 && _number.Read(text, start) == end)
            {
                values[0] = _number.Value;
                return 1;
            }

            return Split(text, start, end, '\t', values) == values.Length ? values.Length : Split(text, start, end, ',', values);
        }

        private int Split(byte[] text, int at, int end, char separator, double[] values)
        {
            int count = 0;
            bool filled = false, separated = false;
            while (at < end)
            {
                int c = text[at];
                double value = double.NaN;
                if (c == ',' || c == separator)
                {
                    at++;
                    separated = true;
                    if (filled)
                    {
                        filled = false;
                        continue;
                    }
                }
                else if (c == ' ' || c == '\t')
                {
                    at++;
                    continue;
                }
                else
                {
                    int next = _number.Read(text, at);
                    value = next < 0 ? value : _number.Value;
                    at = next < 0 ? SkipMissing(text, at, end) : next;
                    if (at < 0 || (at < end && text[at] != ',' && text[at] != ' ' && text[at] != '\t'))
                    {
                        return -1;
                    }

                    filled = true;
                }

                values[count++ % values.Length] = value;
            }

            if (separated && !filled)
            {
                values[count++ % values.Length] = double.NaN;
            }

            return count;
        }

        // Past one of the words that C and Arduino print for a number that is not finite, or −1.
        private static int SkipMissing(byte[] text, int at, int end)
        {
            at += text[at] == '-' || text[at] == '+' ? 1 : 0;
            int word = 0;
            for (int i = 0; i < 3 && at < end; i++)
            {
                word = (word << 8) | text[at++] | 0x20;
            }

            return word == (('n' << 16) | ('a' << 8) | 'n') || word == (('i' << 16) | ('n' << 8) | 'f')
                || word == (('o' << 16) | ('v' << 8) | 'f') ? at : -1;
        }
    }
}
