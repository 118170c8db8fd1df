using System;

namespace Mcckf.Nano
{
    /// <summary>
    /// Lines of ASCII text under construction. It writes numbers itself, because nanoCLR's <c>ToString</c> allocates and
    /// prints some values wrongly. It allocates only to grow.
    /// </summary>
    public class TextBuffer
    {
        /// <summary>No number takes more bytes than this.</summary>
        protected internal const int NumberRoom = 26;

        internal byte[] Data = new byte[128];
        internal int Count;

        private int _lineStart;

        /// <summary>The text, in the first <see cref="Length"/> bytes. The array changes when the buffer grows.</summary>
        public byte[] Bytes => Data;

        /// <summary>The count of bytes written.</summary>
        public int Length { get => Count; protected set => Count = value; }

        /// <summary>Whether each line ends in <c>*HH</c>, the XOR of its bytes.</summary>
        public bool Checksum { get; set; }

        /// <summary>The bytes as characters, one for one.</summary>
        public static string Decode(byte[] bytes, int start, int end)
        {
            char[] characters = new char[end - start];
            for (int i = 0; i < characters.Length; i++)
            {
                characters[i] = (char)bytes[start + i];
            }

            return new string(characters);
        }

        /// <summary>Appends text. A character that is not printable ASCII becomes a question mark.</summary>
        public void Append(string text)
        {
            char[] characters = text.ToCharArray();
            Reserve(characters.Length);
            foreach (char c in characters)
            {
                Data[Count++] = c >= ' ' && c <= '~' ? (byte)c : (byte)'?';
            }
        }

        /// <summary>Appends a finite number, rounded to 1 to 17 significant digits, without trailing zeros.</summary>
        public void Append(double value, int digits)
        {
            Reserve(NumberRoom);
            Put(value, digits);
        }

        /// <summary>Appends a line, and ends it.</summary>
        public void AppendLine(string text)
        {
            Append(text);
            EndLine();
        }

        /// <summary>Ends the line, with its checksum if that is on.</summary>
        public void EndLine()
        {
            if (Count + 4 > Data.Length)
            {
                Reserve(4);
            }

            if (Checksum)
            {
                int sum = Xor(Data, _lineStart, Count);
                Data[Count++] = (byte)'*';
                Data[Count++] = (byte)"0123456789ABCDEF"[sum >> 4];
                Data[Count++] = (byte)"0123456789ABCDEF"[sum & 15];
            }

            Data[Count++] = (byte)'\n';
            _lineStart = Count;
        }

        /// <summary>Removes bytes from the front, once they have been sent. The last line must have been ended.</summary>
        public void Remove(int count)
        {
            _lineStart = Count -= count;
            if (Count > 0)
            {
                Array.Copy(Data, count, Data, 0, Count);
            }
        }

        /// <summary>The text so far.</summary>
        public override string ToString() => Decode(Data, 0, Count);

        internal static int Xor(byte[] bytes, int start, int end)
        {
            int sum = 0;
            while (start < end)
            {
                sum ^= bytes[start++];
            }

            return sum;
        }

        /// <summary>Takes back a line that was begun and not ended.</summary>
        internal void Abandon() => Count = _lineStart;

        internal void Reserve(int room)
        {
            if (Count + room > Data.Length)
            {
                byte[] larger = new byte[Count + room + Count / 2];
                Array.Copy(Data, larger, Count);
                Data = larger;
            }
        }

        /// <summary>Writes a whole number that is not negative, into room that has been reserved.</summary>
        internal void Put(long value)
        {
            int length = 1;
            for (long rest = value; rest > 9; rest /= 10)
            {
                length++;
            }

            byte[] data = Data;
            int start = Count, at = Count = start + length;
            for (; at > start; value /= 10)
            {
                data[--at] = (byte)('0' + value % 10);
            }
        }

        /// <summary>Writes a number into room that has been reserved. The desktop overrides this for 0 digits: round trip.</summary>
        protected internal virtual void Put(double value, int digits)
        {
            byte[] data = Data;
            int at = Count;
            if (value < 0)
            {
                data[at++] = (byte)'-';
                value = -value;
            }

            if (value == 1 || value == 0)
            {
                data[at] = (byte)('0' + (int)value);
                Count = at + 1;
                return;
            }

            // The mantissa gets exactly `digits` digits, and `point` of them stand before the decimal point.
            double[] powers = PowersOfTen.Exact;
            long mantissa;
            int point = 0;
            if (digits <= 9 && 1e-4 <= value && value < powers[digits - 1])
            {
                while (powers[point] <= value)
                {
                    point++;
                }

                while (point <= 0 && value * powers[1 - point] < 1)
                {
                    point--;
                }

                mantissa = (long)(value * powers[digits - point] + 0.5);
            }
            else
            {
                mantissa = Round(value, digits, out point);
            }

            if (mantissa == (long)powers[digits])
            {
                mantissa /= 10;
                point++;
            }

            for (; mantissa % 10 == 0; mantissa /= 10)
            {
                digits--;
            }

            int exponent = point < -3 || point > 15 ? point - 1 : 0;
            if (exponent != 0)
            {
                point = 1;
            }

            // Written from the right: the fraction and the point if there is one, then the whole part, padded with zeros.
            int whole = at + (point > 0 ? point : 1), end = whole;
            if (digits > point)
            {
                data[whole] = (byte)'.';
                for (int i = (end += digits - point + 1) - 1; i > whole; i--, mantissa /= 10)
                {
                    data[i] = (byte)('0' + mantissa % 10);
                }
            }

            for (; digits < point; digits++)
            {
                data[--whole] = (byte)'0';
            }

            for (; whole > at; mantissa /= 10)
            {
                data[--whole] = (byte)('0' + mantissa % 10);
            }

            Count = end;
            if (exponent != 0)
            {
                data[Count++] = (byte)'e';
                data[Count++] = exponent < 0 ? (byte)'-' : (byte)'+';
                Put(exponent < 0 ? -exponent : exponent);
            }
        }

        private static long Round(double value, int digits, out int point)
        {
            // The binary exponent gives the decimal one or one less. A subnormal number is brought into range first.
            int binary = value < 1e-300 ? Exponent(value * 18446744073709551616.0) - 64 : Exponent(value);
            for (point = (int)(binary * 0.30102999566398120 + 1000) - 999; ; point++)
            {
                double low = 0, high = PowersOfTen.Scale(value, ref low, digits - point), top = PowersOfTen.Exact[digits];
                if (high < top || (high == top && low < 0))
                {
                    long whole = (long)high;
                    return whole + (long)(high - whole + low + 64.5) - 64;
                }
            }
        }

        private static int Exponent(double value) => (int)(BitConverter.DoubleToInt64Bits(value) >> 52) - 1023;
    }
}
