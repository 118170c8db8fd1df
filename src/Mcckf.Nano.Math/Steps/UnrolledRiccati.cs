namespace Mcckf.Nano.Math
{
    /// <summary>
    /// What the generated forms of <see cref="Riccati"/> share. Each keeps the lower triangle of P(k|k) in fields, and
    /// declines a sample that needs more care. src/Mcckf.Nano.Generator writes them, and <c>For</c>, which picks one.
    /// </summary>
    internal abstract partial class UnrolledRiccati : CovarianceStep
    {
        /// <summary>The plain step takes a longer interval than this, and a reading whose variance is more noises than this.</summary>
        protected const double LongestPeriods = 1e3, Widest = 1e10;

        /// <summary>The longest interval that <c>Update</c> takes by itself, or −1 if it takes none.</summary>
        internal double Longest = -1;

        /// <summary>The <see cref="Estimate.Version"/> that <see cref="Load"/> last saw.</summary>
        internal int Version = -1;

        protected readonly double[] State, Predicted, Innovation;
        protected readonly Channel First;
        protected readonly Drift Drift;
        protected readonly bool Wraps, Driven;

        /// <summary>The reciprocal of the period.</summary>
        protected readonly double Rate;

        /// <summary>For one angle: its turn, and its estimates' range. A reading with reading · Side below Edge asks for the other range.</summary>
        protected readonly double Turn;
        protected double Low, High, Side, Edge;

        protected UnrolledRiccati(Estimate estimate) : base(estimate)
        {
            State = estimate.State;
            Predicted = estimate.Predicted;
            Innovation = estimate.Innovation;
            First = estimate.First;
            Drift = estimate.Drift;
            Wraps = estimate.Angles != null;
            Driven = estimate.Inputs.Length > 0;
            Rate = 1 / estimate.Model.Dt;
            Turn = First.Period;
        }

        /// <summary>Takes P(k|k) over.</summary>
        internal void TakeOver(double[] p)
        {
            Write(p);
            if (Wraps)
            {
                ReadRange();
            }
        }

        /// <summary>Copies the model's numbers for the current interval.</summary>
        internal abstract void Load();

        protected abstract void Write(double[] p);

        /// <summary>Does the rare part of an angle's work: a reading or an estimate has left the range.</summary>
        protected void Normalise(double reading)
        {
            Estimate.Sample[0] = reading;
            Estimate.Normalise(Estimate.Sample);
            ReadRange();
        }

        /// <summary>
        /// What a state's variance is multiplied by, so that the sum passes 1 once a reading would cancel six of P's
        /// digits. It is never 0, so the sum also passes 1 before P can overflow.
        /// </summary>
        protected double Caution(int state)
        {
            double caution = 1e-200;
            foreach (Channel c in Estimate.Channels)
            {
                caution += 1e-6 * c.H[state] * c.H[state] / c.R;
            }

            return caution;
        }

        private void ReadRange()
        {
            Edge = Low = Estimate.Angles!.Starts[0];
            High = Low + Turn;
            Side = Low < 0 ? -1 : 1;
        }
    }
}
