namespace Mcckf.Nano.Math
{
    /// <summary>
    /// What a channel has shown over its last thousand readings or so: how often outliers of each size come, how often
    /// one is followed by another, and how often the signal really took off. Sizes are counted in octaves of the noise.
    /// </summary>
    internal sealed class OutlierRates
    {
        /// <summary>Octave 0 holds the sizes up to 4σ, and the last one all from 256σ.</summary>
        private const int Octaves = 8;

        // Before any reading, it is as if 50 had held two outliers of each octave, and three outliers hardly a burst.
        private const double PriorSamples = 50, PriorCount = 2, PriorOutliers = 3, PriorBursts = 0.1;

        // An outlier of one size makes the other sizes likelier too.
        private const double Shared = 0.3 / Octaves;

        // Before any event, one of a given octave is expected in some 50,000 readings.
        private const double PriorEvents = 0.04, PriorCalm = 2000;

        internal const double LongestMemory = 2000;

        internal double Samples, Events;

        /// <summary>The octave that <see cref="Rate"/> last found, and the width of its two sides together.</summary>
        internal int Octave;
        internal double Width;

        private readonly double[] _counts = new double[Octaves];
        private readonly double _firstWidth;
        private double _outliers, _bursts;

        internal OutlierRates(double noiseVariance) => _firstWidth = 4 * Scalar.Sqrt(noiseVariance);

        /// <summary>The share of readings that are outliers of up to 8σ, which a filter may take for good ones.</summary>
        internal double Mild => (_counts[0] + _counts[1] + 0.05) / (Samples + PriorSamples);

        /// <summary>
        /// The chance that an event starts at a reading, with a first error in a given octave. It is marked down where
        /// outliers are many, since a false start then takes much longer to undo.
        /// </summary>
        internal double EventRate => (Events + PriorEvents) / (Samples + PriorCalm) / (1 + 30 * Overall);

        // The share of readings that are outliers of any size, by Laplace's rule.
        private double Overall => (_outliers + 1) / (Samples + 2);

        /// <summary>How many times likelier an outlier is straight after another, given this many more in the present run.</summary>
        internal double Clustering(int strays) =>
            (_bursts + strays + PriorBursts + PriorOutliers * Overall) / (_outliers + strays + PriorOutliers)
            * (Samples + PriorSamples) / (_outliers * (1 + Shared * Octaves) + PriorCount * Octaves);

        /// <summary>The share of readings that are outliers in the octave of this innovation.</summary>
        internal double Rate(double e)
        {
            double size = e < 0 ? -e : e, width = _firstWidth;
            int octave = 0;
            for (; width < size && octave < Octaves - 1; width += width)
            {
                octave++;
            }

            Octave = octave;
            Width = width < size ? size : width;
            return (_counts[octave] + PriorCount + Shared * _outliers) / (Samples + PriorSamples);
        }

        /// <summary>Counts an outlier, or the chance that a reading was one.</summary>
        internal void Add(int octave, double count, bool burst)
        {
            _counts[octave] += count;
            _outliers += count;
            if (burst)
            {
                _bursts++;
            }
        }

        /// <summary>Counts a lone outlier by its innovation.</summary>
        internal void AddSpike(double e)
        {
            int octave = 0;
            for (e = e < 0 ? -e / _firstWidth : e / _firstWidth; 1 < e && octave < Octaves - 1; e *= 0.5)
            {
                octave++;
            }

            _counts[octave]++;
            _outliers++;
        }

        /// <summary>Scales every count, so that old readings matter less. A factor of 0 forgets them all.</summary>
        internal void Fade(double factor)
        {
            Samples *= factor;
            Events *= factor;
            _outliers *= factor;
            _bursts *= factor;
            for (int octave = 0; octave < Octaves; octave++)
            {
                _counts[octave] *= factor;
            }
        }
    }
}
