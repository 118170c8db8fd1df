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

        // The odds at which a trend is believed. Following a false one costs far more than waiting for one more reading.
        private const double Convincing = 100;

        // No count goes on for ever: a sensor may be stuck for years.
        private const int Longest = 1000000;

        /// <summary>The readings in the run, and how many steps ago the first came. A length of 0 is no run.</summary>
        internal int Length, Age;

        /// <summary>The mean innovation of the readings that agree on a level, and the trend's slope.</summary>
        internal double Level, Slope;

        /// <summary>The readings on the level, and on the trend.</summary>
        internal int LevelCount, TrendCount;

        private readonly double _noise;
        private readonly int _patience;

        // The trend: its odds against outliers; its first innovation; its filter; and the usual time between its readings.
        private double _odds, _first, _value, _variance, _covariance, _slopeVariance, _interval;

        // The trend as it would be without the latest reading.
        private double _plainValue, _plainSlope, _plainOdds;

        // The latest innovation, and whether it is on the level, on the trend, and nearer to the one before than to the estimate.
        private double _last;
        private bool _onLevel, _onTrend, _nearLast;

        // The step where each began, and that of the latest reading; and how many readings in a row were off the level, smooth, and surges.
        private int _levelStart, _trendStart, _lastAge, _misses, _smoothCount, _surges;

        internal Run(double noiseVariance, int patience)
        {
            _noise = noiseVariance;
            _patience = patience;
        }

        /// <summary>Whether enough readings agree on a level.</summary>
        internal bool HasLevel => _onLevel && LevelCount >= _patience;

        /// <summary>Whether enough readings agree on a trend.</summary>
        internal bool HasTrend => IsBelieved && _smoothCount >= _patience;

        /// <summary>Whether the run is so long that the filter must follow it, agreeing or not.</summary>
        internal bool IsLost => Length >= 20 * _patience;

        /// <summary>Whether the run is reason enough to leave the estimate. No lone spike ever is.</summary>
        internal bool HasJumped => HasLevel || HasTrend || (IsLost && _nearLast);

        /// <summary>Whether what the filter jumps to has a slope.</summary>
        internal bool IsSloped => HasLevel ? _onTrend && TrendCount > 2 && 9 * _slopeVariance < Slope * Slope : HasTrend;

        /// <summary>How many steps ago that began.</summary>
        internal int JumpAge => Age - (HasLevel ? _levelStart : HasTrend ? _trendStart : 0);

        // A reading that surges may be a spike, unless the one before it surged too.
        private bool IsBelieved => _onTrend && _surges != 1 && Convincing < _odds;

        /// <summary>
        /// Whether a trend set out gradually and is still moving away, which a burst does not. Two large spikes line up
        /// too often, so one that starts beyond eight of these deviations needs a third reading.
        /// </summary>
        internal bool IsManoeuvre(double variance) => IsBelieved && (TrendCount > 2 || _first * _first < 64 * variance)
            && 1.8 * _first * _first < _last * _first && 0.4 * _last * _last < Slope * _interval * TrendCount * _last;

        /// <summary>Adds a reading.</summary>
        /// <param name="e">Its innovation.</param>
        /// <param name="interval">The time since the reading before it.</param>
        /// <param name="onset">The odds that an event, and not an outlier, would start with it.</param>
        /// <param name="density">The probability density of an outlier with this innovation, straight after another.</param>
        internal void Add(double e, double interval, double onset, double density)
        {
            if (Length == Longest)
            {
                Length = Age = Longest / 2;
                LevelCount = TrendCount = _smoothCount = 1;
            }

            if (Length++ == 0)
            {
                Age = LevelCount = 0;
                _odds = 0;
            }
            else
            {
                FollowTrend(e, interval, density);
                _nearLast = 4 * (e - _last) * (e - _last) < e * e;
            }

            if (_odds < onset)
            {
                _interval = interval < 1 ? 1 : interval;
                _odds = onset;
                _first = _value = e;
                Slope = e / _interval;
                _variance = _noise;
                _covariance = _noise / _interval;
                _slopeVariance = _covariance / _interval;
                TrendCount = _smoothCount = 1;
                _surges = 0;
                _trendStart = Age;
                _onTrend = false;
            }

            // A level survives two spikes in a row, unless they agree on another.
            _onLevel = true;
            if (LevelCount > 0 && 0 < e * Level && (e - Level) * (e - Level) * LevelCount < 9 * _noise * (LevelCount + 1))
            {
                Level += (e - Level) / ++LevelCount;
                _misses = 0;
            }
            else if (_misses > 0 && LevelCount > 0 && 0 < e * _last && (e - _last) * (e - _last) < 18 * _noise)
            {
                Level = (e + _last) / 2;
                LevelCount = 2;
                _levelStart = _lastAge;
                _misses = 0;
            }
            else if (LevelCount < 2 || ++_misses > 2)
            {
                Level = e;
                LevelCount = 1;
                _levelStart = Age;
                _misses = 0;
            }
            else
            {
                _onLevel = false;
            }

            _last = e;
            _lastAge = Age;
        }

        // A small Kalman filter for the innovation and its slope, whose process noise is in proportion to that slope.
        private void FollowTrend(double e, double t, double density)
        {
            // A surge from which the readings fall back was a spike, and the trend goes on from where it would have been.
            if (_surges == 1 && (e - _last) * Slope < 0)
            {
                _value = _plainValue;
                Slope = _plainSlope;
                _odds = _plainOdds / 3;
                _slopeVariance += Bend * Slope * Bend * Slope;
                _variance += _slopeVariance * t * t;
                _onTrend = false;
            }

            _plainValue = _value + Slope * t;
            _plainSlope = Slope;
            _plainOdds = _odds;

            // A rise that all but stops was a step, and whatever follows sets out from there.
            double rise = Slope * t;
            _first = _onTrend && 54 * _noise < rise * rise && 3 * (e - _value) * rise < rise * rise ? _value : _first;
            bool surges = (_onTrend || TrendCount == 1) && 2.5 * rise * Slope < (e - _value) * Slope;
            double growth = surges ? SurgeGrowth : TrendCount == 1 ? FirstGrowth : 1, bend = Bend * growth * Slope;
            density /= surges && TrendCount > 1 ? SurgeChance : 1;
            _surges = surges ? _surges + 1 : 0;
            Slope *= growth;
            _slopeVariance += bend * bend;
            _value += Slope * t;
            _variance += (2 * _covariance + _slopeVariance * t) * t;
            _covariance += _slopeVariance * t;
            _interval += (t - _interval) / (TrendCount + 1);

            // The error follows Student's t with seven degrees of freedom.
            double s = _variance + _noise, miss = e - _value, z = 1 + miss * miss / (7 * s);
            double likelihood = 0.385 / (Scalar.Sqrt(s) * z * z * z * z), ratio = likelihood / density;
            _onTrend = z < 10 && Stray < ratio;
            _odds *= _onTrend ? ratio : Stray;
            _odds = _odds < 1e12 ? _odds : 1e12;
            if (_onTrend)
            {
                // A reading is smooth if it is within its noise of the trend, or within a quarter of its distance from the estimate.
                TrendCount++;
                _smoothCount = !surges && (_smoothCount == 1 || miss * miss < 54 * _noise + e * e / 16) ? _smoothCount + 1 : 1;
                _value += _variance / s * miss;
                Slope += _covariance / s * miss;
                _slopeVariance -= _covariance / s * _covariance;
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
