namespace Mcckf.Nano
{
    /// <summary>Takes one sample. Both arrays start as NaN, which means missing. An exception makes the whole sample missing.</summary>
    /// <param name="readings">Takes a raw reading for each channel.</param>
    /// <param name="inputs">Takes each of the model's inputs, such as the acceleration for <c>model = altitude</c>.</param>
    public delegate void SampleReader(double[] readings, double[] inputs);

    /// <summary>An app's own sensor, which the firmware reads each <c>dt</c> while <c>source = custom</c>.</summary>
    public sealed class CustomSensor
    {
        internal readonly double[] Readings, Inputs;
        internal readonly SampleReader Read;

        /// <summary>Describes the sensor.</summary>
        /// <param name="channels">The readings in a sample. The model must have as many channels.</param>
        /// <param name="inputs">The inputs in a sample. The model must have as many, or none.</param>
        /// <param name="read">Takes one sample. The firmware does nothing else meanwhile, so it should be quick.</param>
        /// <exception cref="System.ArgumentException">There is no channel, or the count of inputs is negative.</exception>
        public CustomSensor(int channels, int inputs, SampleReader read)
        {
            if (channels < 1 || inputs < 0)
            {
                throw new System.ArgumentException("a sensor needs 1 or more channels, and 0 or more inputs");
            }

            Readings = new double[channels];
            Inputs = new double[inputs];
            Read = read;
        }
    }
}
