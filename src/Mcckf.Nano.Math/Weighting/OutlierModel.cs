namespace Mcckf.Nano.Math
{
    /// <summary>
    /// What a channel has shown over its last thousand readings or so: how often outliers of each size come, how often
    /// one is followed by another, and how often the signal really took off. Sizes are counted in octaves of the noise.
    /// </summary>
    internal sealed class OutlierModel
    {
        /// <summary>Octave 0 holds the sizes up to 4σ, and the last one all from 4096σ.</summary>
        private const int Octaves = 12;

        // Before any reading, it is as if 50 had held two outliers of each octave, and three outliers hardly a burst.
        private const double PriorSamples = 50, PriorCount = 2, PriorOutliers = 3, PriorBursts = 0.1;

        // An outlier of one size makes the other sizes likelier too.
        private const double Shared = 0.04;

        // Before any event, one of a given octave is expected in 50,000 readings.
        private const double PriorEvents = 0.04, PriorCalm = 2000;

        internal const double LongestMemory = 2000;

        internal double Samples, Events;

        /// <summary>The octave that <see cref="Rate"/> last found, and the width of its two sides together.</summary>
        internal int Octave;
        internal double Width;

        private readonly double[] _counts = new double[Octaves];
        private readonly double _firstWidth;
        private double _outliers, _bursts;

        internal OutlierModel(double noiseVariance) => _firstWidth = 4 * Scalar.Sqrt(noiseVariance);

        /// <summary>The share of readings that are outliers of up to 8σ, which a filter may take for good ones.</summary>
        internal double Mild => (_counts[0] + _counts[1] + 0.05) / (Samples + PriorSamples);

        /// <summary>
        /// The chance that an event starts at a reading, with a first error in a given octave. It is marked down where
        /// outliers are many, since a false start then takes much longer to undo.
        /// </summary>
        internal double EventRate => (Events + PriorEvents) / (Samples + PriorCalm) / (1 + 30 * Overall);

        // The share of readings that are outliers of any size, by Laplace's rule.
        private double Overall => (_outliers + 1) / (Samples + 2);

        /// <summary>The e²/S up to which a good reading is far likelier than a mild outlier: from 1.4σ out to 4σ.</summary>
        internal static double Gate(double mild)
        {
            double gate = 2;
            for (double odds = 60 * mild; odds < 1 && gate < 16; odds *= 2.718)
            {
                gate += 2;
            }

            return gate;
        }

        /// <summary>The probability that a reading is good, or 1 where that is over 95%.</summary>
        /// <param name="e">Its innovation.</param>
        /// <param name="variance">The variance S that was expected of that.</param>
        /// <param name="eventGain">The gain while the drift is raised, and otherwise 0.</param>
        /// <param name="gain">The gain, hPhᵀ / S.</param>
        /// <param name="closeCalls">A fading sum of the squared gains of recent close calls.</param>
        internal double Share(double e, double variance, double eventGain, double gain, double closeCalls)
        {
            // (1 + d²/128)⁶⁴ stands in for exp(d²/2). During an event the signal itself has a heavy tail.
            double distance = e * e / variance, z = 1 + distance / 128, wide = 1 + distance / 16;
            z *= z;
            z *= z * z * z;
            z *= z;
            z *= z * z * z;
            double odds = (1 / z + 0.02 * eventGain / (wide * wide)) / (Scalar.Sqrt(2 * Scalar.Pi * variance) * Rate(e) / Width);

            // An outlier that was taken for good leaves the estimate further off than P says, the more so the higher the
            // gain. The next good reading then looks wild. This much wider kernel keeps it from being locked out.
            z = 1 + distance / 100;
            odds += (Scalar.Sqrt(40 * Mild) * gain + 2 * closeCalls) / (z * z * z * z);
            return odds < 20 ? odds / (1 + odds) : 1;
        }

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
