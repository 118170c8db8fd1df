namespace Mcckf.Nano.Math
{
    /// <summary>How a filter will carry its covariance through the next step. Every phase gives the same estimates.</summary>
    public enum Phase
    {
        /// <summary>The full covariance: O(n³) a step.</summary>
        Riccati,

        /// <summary>Only the covariance's low-rank change: O(n²α) a step.</summary>
        Chandrasekhar,

        /// <summary>The covariance has converged, and only the state moves: O(n²) a step.</summary>
        FixedGain,
    }
}
