using System;

namespace Mcckf.Nano.Math
{
    /// <summary>A model or a filter was given a value that it cannot use. The message says what to change.</summary>
    public sealed class ModelException : ArgumentException
    {
        /// <summary>Creates the exception.</summary>
        public ModelException(string key, string message) : base(message) => Key = key;

        /// <summary>The name of the value at fault, as the settings language spells it: <c>H</c>, <c>noise</c>.</summary>
        public string Key { get; }
    }
}
