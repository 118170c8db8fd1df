namespace Mcckf.Nano
{
    /// <summary>Scaling by powers of ten, which both reading and writing a number come down to.</summary>
    internal static class PowersOfTen
    {
        /// <summary>The powers that a double holds exactly.</summary>
        internal static readonly double[] Exact = List();

        private const double TwoTo200 = 1.6069380442589903e60;

        /// <summary>
        /// (high + low) · 10^exponent, to about 30 digits: the nearest double is returned, and the rest is left in low.
        /// </summary>
        internal static double Scale(double high, ref double low, int exponent)
        {
            // Near either end of the range, work at a power of two's distance from it.
            double shift = 1e200 < high || (exponent > 150 && 1 <= high) ? 1 / TwoTo200
                : high < 1e-200 || (exponent < -150 && high < 1e20) ? TwoTo200 : 1;
            high *= shift;
            low *= shift;
            while (exponent != 0)
            {
                int step = exponent > 22 ? 22 : exponent < -22 ? -22 : exponent;
                double power = Exact[step < 0 ? -step : step], result = step < 0 ? high / power : high * power;
                low = step < 0
                    ? (high - result * power - ProductError(result, power) + low) / power
                    : ProductError(high, power) + low * power;
                high = result + low;
                low -= high - result;
                exponent -= step;
            }

            low /= shift;
            return high / shift;
        }

        private static double[] List()
        {
            double[] powers = new double[23];
            for (int i = 0; i < powers.Length; i++)
            {
                powers[i] = i == 0 ? 1 : 10 * powers[i - 1];
            }

            return powers;
        }

        // What rounding takes from a · b, by Dekker's splitting of each factor into two halves.
        private static double ProductError(double a, double b)
        {
            double aHigh = a * 134217729, bHigh = b * 134217729;
            aHigh -= aHigh - a;
            bHigh -= bHigh - b;
            return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
        }
    }
}
