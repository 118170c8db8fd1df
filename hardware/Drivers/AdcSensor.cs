using System.Device.Adc;

namespace Mcckf.Nano.Esp32
{
    /// <summary>A voltage, in counts.</summary>
    internal sealed class AdcSensor : ISensor
    {
        private readonly AdcChannel _channel;

        internal AdcSensor(int channel) => _channel = new AdcController().OpenChannel(channel);

        public double Read() => _channel.ReadValue();

        public void Dispose() => _channel.Dispose();
    }
}
