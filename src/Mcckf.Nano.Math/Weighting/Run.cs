namespace Mcckf.Nano.Math
{
    /// <summary>
    /// A run of rejected readings, and the two ways in which it may be the signal after all: a new level, or a smooth
    /// trend. It sees only innovations, so it serves any model. Time is in periods.
    /// </summary>
    internal sealed class Run
    {
        // From one reading to the next, a trend's slope is expected to stay, give or take half. At first it grows: the
        // second error of a ramp is twice the first, and that of a cubic eight times. Now and then it surges later too.
        private const double Bend = 0.5, FirstGrowth = 1.5, SurgeGrowth = 4, SurgeChance = 0.25;

        // The chance that a reading amid a trend is an outlier of its own.
        private const double Stray = 0.03;

        /// <summary>The readings in the run, and how many steps ago the first came. A length of 0 is no run.</summary>
        internal int Length, Age;

        /// <summary>The mean innovation of the readings that agree on a level, how many they are, and the step of the first.</summary>
        internal double Level;
        internal int LevelCount, LevelStart;

        /// <summary>The trend: its odds against outliers, its first innovation, and its slope with that slope's variance.</summary>
        internal double Odds, First, Slope, SlopeVariance;

        /// <summary>The readings on the trend, those of them since it last bent sharply, and the step of the first.</summary>
        internal int TrendCount, SmoothCount, TrendStart;

        /// <summary>Whether the latest reading lies on the level; on the trend; nearer to the one before it than to the estimate.</summary>
        internal bool OnLevel, OnTrend, NearLast;

        private readonly double _noise;
        private double _last, _value, _variance, _covariance, _interval;
        private int _misses, _surges;

        internal Run(double noiseVariance) => _noise = noiseVariance;

        /// <summary>Whether the trend set out gradually and is still moving away, which a burst does not.</summary>
        internal bool IsGradual => 1.8 * First * First < _last * First && 0.4 * _last * _last < Slope * _interval * TrendCount * _last;

        /// <summary>Whether the latest reading bears the trend out. One that surges may be a spike, unless the one before did too.</summary>
        internal bool IsBorneOut => OnTrend && _surges != 1;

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
                TrendCount = SmoothCount = 1;
                _surges = 0;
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
            bool surges = (OnTrend || TrendCount == 1) && 2.5 * Slope * Slope * t < (e - _value) * Slope;
            double growth = surges ? SurgeGrowth : TrendCount == 1 ? FirstGrowth : 1, bend = Bend * growth * Slope;
            density /= surges && TrendCount > 1 ? SurgeChance : 1;
            _surges = surges ? _surges + 1 : 0;
            Slope *= growth;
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
                // A reading is smooth if it is within its noise of the trend, or within a quarter of its distance from the estimate.
                TrendCount++;
                SmoothCount = !surges && (SmoothCount == 1 || miss * miss < 54 * _noise + e * e / 16) ? SmoothCount + 1 : 1;
                _value += _variance / s * miss;
                Slope += _covariance / s * miss;
                SlopeVariance -= _covariance / s * _covariance;
                _covariance *= _noise / s;
                _variance *= _noise / s;
            }
            else
            {
                _value -= (Slope - Slope / growth) * t;
                Slope /= growth;
            }
        }
    }
}
