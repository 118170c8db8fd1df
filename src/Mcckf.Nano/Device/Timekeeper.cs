namespace Mcckf.Nano
{
    /// <summary>The seconds from one sample to the next, by their stamps or by the board's clock.</summary>
    internal sealed class Timekeeper
    {
        // From here up, as in a Unix time, one double is too coarse: the whole seconds and the fraction are kept apart.
        private const double Large = 1e8, Largest = 1e15;
        private const int Billion = 1000000000;

        /// <summary>The seconds between the last two samples.</summary>
        internal double Elapsed;

        private double _seconds;
        private int _nanoseconds;
        private bool _started;

        internal void Reset() => _started = false;

        internal void Arrive(long microseconds)
        {
            Elapsed = _started && _seconds <= microseconds ? (microseconds - _seconds) / 1e6 : 0;
            _seconds = microseconds;
            _started = true;
        }

        /// <summary>Takes a line's stamp. Returns false if time ran backwards, which counts as <paramref name="dt"/> on.</summary>
        /// <param name="seconds">The line's first number.</param>
        /// <param name="text">The line's bytes.</param>
        /// <param name="at">Where the line starts.</param>
        /// <param name="dt">The model's period.</param>
        /// <exception cref="SettingsException">The number is not a time.</exception>
        internal bool Stamp(double seconds, byte[] text, int at, double dt)
        {
            if (!(seconds <= Largest && -Largest <= seconds))
            {
                throw new SettingsException(null, "with timing = stamped, a line must start with its time, in seconds and at most 1e15");
            }

            int nanoseconds = seconds < Large ? 0 : Fraction(text, at);
            seconds = nanoseconds == 0 ? seconds : (long)(seconds - nanoseconds / 1e9 + 0.5);
            double elapsed = _started ? seconds - _seconds + (nanoseconds - _nanoseconds) / 1e9 : 0;
            Elapsed = elapsed < 0 ? dt : elapsed;
            _seconds = seconds;
            _nanoseconds = nanoseconds;
            _started = true;
            return 0 <= elapsed;
        }

        /// <summary>Writes the last stamp into reserved room.</summary>
        internal void PutStamp(TextBuffer text)
        {
            text.PutSeconds(_seconds, 15);
            if (_nanoseconds != 0)
            {
                text.Data[text.Count++] = (byte)'.';
                text.PutDigits(_nanoseconds, 9);
                while (text.Data[text.Count - 1] == '0')
                {
                    text.Count--;
                }
            }
        }

        // The first nine decimals of the number that the line starts with, or 0 if it has an exponent.
        private static int Fraction(byte[] text, int at)
        {
            while (text[at] == ' ' || text[at] == '\t')
            {
                at++;
            }

            while (text[at] == '+' || (uint)(text[at] - '0') <= 9)
            {
                at++;
            }

            int nanoseconds = 0;
            if (text[at] == '.')
            {
                for (int unit = Billion / 10; (uint)(text[++at] - '0') <= 9; unit /= 10)
                {
                    nanoseconds += unit * (text[at] - '0');
                }
            }

            return (text[at] | 0x20) == 'e' ? 0 : nanoseconds;
        }
    }
}
