namespace Mcckf.Nano.Math
{
    /// <summary>A doubtful reading, with what is needed to go back to it.</summary>
    internal sealed class Suspect
    {
        /// <summary>The state that was predicted for it.</summary>
        internal readonly double[] X;

        internal double Reading, Innovation, Distance;

        /// <summary>Steps since the reading before it.</summary>
        internal int Steps;

        internal Suspect(int states) => X = new double[states];
    }
}
