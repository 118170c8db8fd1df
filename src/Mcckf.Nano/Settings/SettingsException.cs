using System;

namespace Mcckf.Nano
{
    /// <summary>A setting was refused. The message names the key, and where it was given if that is known.</summary>
    public sealed class SettingsException : Exception
    {
        /// <summary>Creates the exception.</summary>
        /// <param name="origin">Where the setting was given, such as <c>my.model line 3</c>, or null.</param>
        /// <param name="message">What is wrong.</param>
        public SettingsException(string? origin, string message) : base(origin == null ? message : origin + ": " + message)
        {
        }
    }
}
