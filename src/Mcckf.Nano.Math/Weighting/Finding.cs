namespace Mcckf.Nano.Math
{
    /// <summary>What a channel's readings say has happened to the signal.</summary>
    internal enum Finding
    {
        None,

        /// <summary>The estimate lags: the accepted readings keep falling on one side of it.</summary>
        Lag,

        /// <summary>The rejected readings leave the estimate along a smooth curve.</summary>
        Manoeuvre,

        /// <summary>Enough rejected readings agree on another level or trend.</summary>
        Jump,
    }
}
