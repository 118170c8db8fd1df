namespace Mcckf.Nano
{
    /// <summary>The values of <c>timing</c>: how the time between two samples is known.</summary>
    public enum Timing
    {
        /// <summary>There is a sample each <c>dt</c>.</summary>
        Periodic,

        /// <summary>Each sample brings its own time, in seconds.</summary>
        Stamped,

        /// <summary>The board's clock times each sample.</summary>
        Arrival,
    }
}
