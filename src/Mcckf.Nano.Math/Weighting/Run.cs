namespace Mcckf.Nano.Math
{
    /// <summary>
    /// A run of rejected readings, and the two ways in which it may be the signal after all: a new level, or a smooth
    /// trend. It sees only innovations, so it serves any model. Time is in periods.
    /// </summary>
    internal sealed class Run
    {
        // A trend's slope changes by about half of itself from one reading to the next. At first it tends to grow:
        // the second error of a ramp is twice the first, and that of a cubic eight times.
        private const double Bend = 0.5, FirstGrowth = 2.5, FirstBend = 1.5;

        // The chance that a reading amid a trend is an outlier of its own.
        private const double Stray = 0.05;

        /// <summary>The readings in the run, and how many steps ago the first came. A length of 0 is no run.</summary>
        internal int Length, Age;

        /// <summary>The mean innovation of the readings that agree on a level, how many they are, and the step of the first.</summary>
        internal double Level;
        internal int LevelCount, LevelStart;

        /// <summary>The trend: its odds against outliers, its first innovation, and its slope with that slope's variance.</summary>
        internal double Odds, First, Slope, SlopeVariance;
        internal int TrendCount, TrendStart;

        /// <summary>Whether the latest reading lies on the level; on the trend; nearer to the one before it than to the estimate.</summary>
        internal bool OnLevel, OnTrend, NearLast;

        private readonly double _noise;
        private double _last, _value, _variance, _covariance, _interval;
        private int _misses;

        internal Run(double noiseVariance) => _noise = noiseVariance;

        /// <summary>Whether the trend set out gradually and is still moving away, which a burst does not.</summary>
        internal bool IsGradual => OnTrend && 1.8 * First * First < _last * First && 0.4 * _last * _last < Slope * _interval * TrendCount * _last;

        /// <summary>Adds a reading.</summary>
        /// <param name="e">Its innovation.</param>
        /// <param name="interval">The time since the reading before it.</param>
        /// <param name="onset">The odds that an event, and not an outlier, would start with it.</param>
        /// <param name="density">The probability density of an outlier with this innovation, straight after another.</param>
        internal void Add(double e, double interval, double onset, double density)
        {
            if (Length++ == 0)
            {
                Age = LevelCount = 0;
                Odds = 0;
            }
            else
            {
                FollowTrend(e, interval, density);
                NearLast = 4 * (e - _last) * (e - _last) < e * e;
            }

            if (Odds < onset)
            {
                _interval = interval < 1 ? 1 : interval;
                Odds = onset;
                First = _value = e;
                Slope = e / _interval;
                _variance = _noise;
                _covariance = _noise / _interval;
                SlopeVariance = _covariance / _interval;
                TrendCount = 1;
                TrendStart = Age;
                OnTrend = false;
            }

            // A level survives two spikes in a row.
            OnLevel = true;
            if (LevelCount > 0 && 0 < e * Level && (e - Level) * (e - Level) * LevelCount < 9 * _noise * (LevelCount + 1))
            {
                Level += (e - Level) / ++LevelCount;
                _misses = 0;
            }
            else if (LevelCount < 2 || ++_misses > 2)
            {
                Level = e;
                LevelCount = 1;
                LevelStart = Age;
                _misses = 0;
            }
            else
            {
                OnLevel = false;
            }

            _last = e;
        }

        // A small Kalman filter for the innovation and its slope, whose process noise is in proportion to that slope.
        private void FollowTrend(double e, double t, double density)
        {
            double bend = (TrendCount == 1 ? FirstBend : Bend) * Slope;
            Slope *= TrendCount == 1 ? FirstGrowth : 1;
            SlopeVariance += bend * bend;
            _value += Slope * t;
            _variance += (2 * _covariance + SlopeVariance * t) * t;
            _covariance += SlopeVariance * t;
            _interval += (t - _interval) / (TrendCount + 1);

            // The error follows Student's t with seven degrees of freedom.
            double s = _variance + _noise, miss = e - _value, z = 1 + miss * miss / (7 * s);
            double likelihood = 0.385 / (Scalar.Sqrt(s) * z * z * z * z), ratio = likelihood / density;
            OnTrend = z < 10 && Stray < ratio;
            Odds *= OnTrend ? ratio : Stray;
            Odds = Odds < 1e12 ? Odds : 1e12;
            if (OnTrend)
            {
                TrendCount++;
                _value += _variance / s * miss;
                Slope += _covariance / s * miss;
                SlopeVariance -= _covariance / s * _covariance;
                _covariance *= _noise / s;
                _variance *= _noise / s;
            }
        }
    }
}
