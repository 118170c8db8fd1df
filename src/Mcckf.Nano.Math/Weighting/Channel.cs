namespace Mcckf.Nano.Math
{
    /// <summary>
    /// One reading of each sample: what it measures, and the weight λ that it gets. Here the weight is a constant, or 0
    /// for a missing reading. A step applies a weight by using r/λ as the reading's noise.
    /// </summary>
    internal class Channel
    {
        /// <summary>The noise that stands for weight 0: so large that the gain rounds to nothing.</summary>
        internal const double Ignored = 1e280;

        /// <summary>The largest square of an innovation that gets any weight. Beyond it, a step would overflow.</summary>
        internal const double Absurd = 1e300;

        /// <summary>The share of <see cref="Bias"/> that each step keeps.</summary>
        internal const double BiasMemory = 0.8;

        /// <summary>No bias gate is narrower. A Riccati step asks beyond this, since a constant is cheaper than a field.</summary>
        internal const double LeastBiasGate = 50;

        /// <summary>Adding this and taking it away again rounds a double to a whole number: 1.5 · 2⁵².</summary>
        internal const double Rounder = 6755399441055744;

        internal readonly int Index;

        /// <summary>The channel's row h of H, and the vector P hᵀ as the last plain or low-rank step had it.</summary>
        internal readonly double[] H, Gain;

        /// <summary>The usual weight, the noise r over that weight, and an angle's period or 0.</summary>
        internal readonly double Usual, R, Period;

        /// <summary>The sample's next channel. A list is cheaper for the interpreter to walk than an array.</summary>
        internal Channel? Next;

        /// <summary>
        /// The last innovation e, after the sample's earlier channels were taken in; the variance S = hPhᵀ + R that was
        /// expected of it; and a fading sum of the innovations, which stays near 0 while the filter keeps up.
        /// </summary>
        internal double Residual, Variance, Bias;

        /// <summary>A reading keeps the usual weight while e²/S and Bias²/S are within these gates.</summary>
        internal double Gate = 1e100, BiasGate = 1e100;

        /// <summary>
        /// It does so unasked for this many more readings. Then <see cref="Weigh"/> sees one, whatever its size. Granted is
        /// where Left began.
        /// </summary>
        internal int Left = 1, Granted = 1;

        /// <summary>After this many usual readings in a row, the first channel asks for a look at how P is carried.</summary>
        internal int ReviewPeriod = 128;

        /// <summary>Set by <see cref="Weigh"/>: the state moves by P hᵀ times this.</summary>
        internal double Move;

        /// <summary>
        /// Set by <see cref="Weigh"/>: the engine has work to do after this step; and, since it last looked, a weight was
        /// unusual.
        /// </summary>
        internal bool Pending, Disturbed;

        protected readonly double[] Weights;

        private readonly double[] _innovation;

        internal Channel(Model model, int index, double usual, double[] innovation, double[] weights)
        {
            Index = index;
            H = new double[model.States];
            Gain = new double[model.States];
            System.Array.Copy(model.H.Data, index * H.Length, H, 0, H.Length);
            Usual = usual;
            R = model.R[index, index] / usual;
            Period = model.Periods == null ? 0 : model.Periods[index];
            _innovation = innovation;
            Weights = weights;
        }

        /// <summary>h · x.</summary>
        internal double Dot(double[] x)
        {
            double[] h = H;
            double sum = 0;
            for (int i = h.Length - 1; i >= 0; i--)
            {
                sum += h[i] * x[i];
            }

            return sum;
        }

        /// <summary>A difference of two readings, the short way round for an angle.</summary>
        internal double Shorten(double e) => Period == 0 ? e : e - Period * (e / Period + Rounder - Rounder);

        /// <summary>Takes an innovation and hPhᵀ. Sets <see cref="Move"/> and the weight, and returns r/λ.</summary>
        internal double Judge(double e, double spread, double periods)
        {
            double variance = Variance = spread + R, move = Move = e / variance, bias = Bias * BiasMemory + e;
            Residual = e;
            if (e * move <= Gate && bias * bias <= BiasGate * variance && --Left > 0)
            {
                Bias = bias;
                return R;
            }

            return Weigh(e, periods);
        }

        /// <summary>The rest of <see cref="Judge"/>, for a reading that did not pass unasked. The step took this many periods.</summary>
        internal virtual double Weigh(double e, double periods)
        {
            if (!(e * e < Absurd))
            {
                return Skip(e, periods);
            }

            Pending = Left <= 0 && Granted > 1 && Index == 0;
            Left = Granted = ReviewPeriod;
            Bias = 0;
            Weights[Index] = Usual;
            Move = e / Variance;
            return R;
        }

        /// <summary>Gives weight 0 to a reading that is missing or absurd.</summary>
        internal virtual double Skip(double e, double periods)
        {
            _innovation[Index] = Residual = e * 0 == 0 ? e : double.NaN;
            Weights[Index] = Move = 0;
            Left = Granted = 1;
            Disturbed = true;
            return Ignored;
        }

        /// <summary>Forgets every reading.</summary>
        internal virtual void Reset()
        {
            Left = Granted = 1;
            Bias = Residual = 0;
            Variance = Ignored;
            Pending = Disturbed = false;
        }
    }
}
