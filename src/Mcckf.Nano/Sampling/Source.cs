namespace Mcckf.Nano
{
    /// <summary>The values of <c>source</c>. All but the first are read every <c>dt</c>.</summary>
    public enum Source
    {
        /// <summary>Sample lines on the serial line.</summary>
        Serial,

        /// <summary>A simulated, spiky signal.</summary>
        Demo,

        /// <summary>A voltage, in counts from 0 to 4095.</summary>
        Adc,

        /// <summary>The frequency of rising edges, in hertz.</summary>
        Pulse,

        /// <summary>The distance to an ultrasonic echo, in metres.</summary>
        Echo,

        /// <summary>A pin's level, 0 or 1.</summary>
        Digital,

        /// <summary>The app's own <see cref="CustomSensor"/>.</summary>
        Custom,
    }
}
