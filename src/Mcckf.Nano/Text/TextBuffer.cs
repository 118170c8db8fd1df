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

        /// <summary>Whether each line ends in <c>*HH</c>, the XOR of its bytes.</summary>
        internal bool Summed;

        /// <summary>The last number written, in units of its last digit, plus a half; or 0 where that was not worked out.</summary>
        internal double Scaled;

        private int _lineStart;

        /// <summary>The text, in the first <see cref="Length"/> bytes. The array changes when the buffer grows.</summary>
        public byte[] Bytes => Data;

        /// <summary>The count of bytes written.</summary>
        public int Length { get => Count; protected set => Count = value; }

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

            if (Summed)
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

        /// <summary>Writes the last <paramref name="length"/> digits of a number, or all if that is 0, into reserved room.</summary>
        internal void PutDigits(long number, int length)
        {
            // On the interpreter an int costs a third less than a long, so the work is done nine digits at a time.
            if (number > 999999999 || length > 9)
            {
                PutDigits(number / 1000000000, length == 0 ? 0 : length - 9);
                PutDigits(number % 1000000000, 9);
                return;
            }

            int value = (int)number;
            if (length == 0)
            {
                length = value < 1000 ? (value < 10 ? 1 : value < 100 ? 2 : 3)
                    : value < 1000000 ? (value < 10000 ? 4 : value < 100000 ? 5 : 6)
                    : value < 10000000 ? 7 : value < 100000000 ? 8 : 9;
            }

            Store(Data, Count += length, value, length);
        }

        /// <summary>Writes a time with 10 to 15 digits. Whole milliseconds come out the same with nine, at a third of the cost.</summary>
        internal void PutSeconds(double seconds, int digits)
        {
            double milliseconds = seconds * 1000, rest = 0 <= seconds && seconds < 1e6 ? milliseconds - (int)(milliseconds + 0.5) : 1;
            Put(seconds, rest != 1 && (rest < 0 ? -rest : rest) <= 3e-16 * milliseconds ? 9 : digits);
        }

        /// <summary>Writes a number into room that has been reserved. The desktop overrides this for 0 digits: round trip.</summary>
        protected internal virtual void Put(double value, int digits)
        {
            byte[] data = Data;
            if (value < 0)
            {
                data[Count++] = (byte)'-';
                value = -value;
            }

            int decimals = digits - (value < 1 ? (0.1 <= value ? 0 : 0.01 <= value ? -1 : 0.001 <= value ? -2 : 1e-4 <= value ? -3 : 99)
                : value < 100 ? (value < 10 ? 1 : 2)
                : value < 1e4 ? (value < 1e3 ? 3 : 4)
                : value < 1e6 ? (value < 1e5 ? 5 : 6)
                : value < 1e8 ? (value < 1e7 ? 7 : 8) : 99);
            if (digits > 9 || (uint)decimals > 10)
            {
                Scaled = 0;
                PutExactly(value, digits);
                return;
            }

            // The usual case fits an int, and one multiplication rounds it.
            double unit = PowersOfTen.Exact[decimals];
            int mantissa = (int)(Scaled = value * unit + 0.5), whole = (int)(mantissa / unit);
            int point = Count + 1;
            if (whole < 10)
            {
                data[point - 1] = (byte)('0' + whole);
            }
            else if (whole < 100)
            {
                Store(data, ++point, whole, 2);
            }
            else
            {
                PutDigits(whole, 0);
                point = Count;
            }

            int last = point + decimals;
            data[point] = (byte)'.';
            Store(data, last + 1, mantissa, decimals);
            while (data[last] == '0')
            {
                last--;
            }

            Count = last == point ? last : last + 1;
        }

        // Stores a number's last digits, up to ten, before `end`. A row's time goes mostly here, and on the interpreter a
        // loop's own bookkeeping would add half as much again.
        private static void Store(byte[] data, int end, int number, int digits)
        {
            switch (digits)
            {
                case 10:
                    data[end - 10] = (byte)('0' + number / 1000000000 % 10);
                    goto case 9;
                case 9:
                    data[end - 9] = (byte)('0' + number / 100000000 % 10);
                    goto case 8;
                case 8:
                    data[end - 8] = (byte)('0' + number / 10000000 % 10);
                    goto case 7;
                case 7:
                    data[end - 7] = (byte)('0' + number / 1000000 % 10);
                    goto case 6;
                case 6:
                    data[end - 6] = (byte)('0' + number / 100000 % 10);
                    goto case 5;
                case 5:
                    data[end - 5] = (byte)('0' + number / 10000 % 10);
                    goto case 4;
                case 4:
                    data[end - 4] = (byte)('0' + number / 1000 % 10);
                    goto case 3;
                case 3:
                    data[end - 3] = (byte)('0' + number / 100 % 10);
                    goto case 2;
                case 2:
                    data[end - 2] = (byte)('0' + number / 10 % 10);
                    goto case 1;
                case 1:
                    data[end - 1] = (byte)('0' + number % 10);
                    break;
            }
        }

        private void PutExactly(double value, int digits)
        {
            // The mantissa has `digits` digits, and `point` of them stand before the decimal point.
            int point = 1;
            long mantissa = value == 0 ? 0 : Round(value, digits, out point);
            if (mantissa == (long)PowersOfTen.Exact[digits])
            {
                mantissa /= 10;
                point++;
            }

            for (; mantissa % 10 == 0 && digits > 1; mantissa /= 10)
            {
                digits--;
            }

            int exponent = point < -3 || point > 15 ? point - 1 : 0, decimals = digits - point + exponent;
            long unit = (long)PowersOfTen.Exact[decimals < 0 ? -decimals : decimals > 18 ? 18 : decimals];
            PutDigits(decimals < 0 ? mantissa * unit : mantissa / unit, 0);
            if (decimals > 0)
            {
                Data[Count++] = (byte)'.';
                PutDigits(mantissa % unit, decimals);
            }

            if (exponent != 0)
            {
                Data[Count++] = (byte)'e';
                Data[Count++] = exponent < 0 ? (byte)'-' : (byte)'+';
                PutDigits(exponent < 0 ? -exponent : exponent, 0);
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
