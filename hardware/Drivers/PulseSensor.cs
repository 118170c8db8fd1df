using System;
using System.Device.Gpio;

namespace Mcckf.Nano.Esp32
{
    /// <summary>The count of rising edges. It goes on counting after <see cref="Dispose"/>, so that the board can use it again.</summary>
    internal sealed class PulseSensor : ISensor
    {
        internal readonly int Pin;

        private readonly GpioPulseCounter _counter;

        internal PulseSensor(int pin)
        {
            Pin = pin;
            _counter = new GpioPulseCounter(pin) { Polarity = GpioPulsePolarity.Rising };
            try
            {
                _counter.Start();
            }
            catch (Exception)
            {
                Release();
                throw;
            }
        }

        public double Read() => _counter.Read().Count;

        public void Dispose()
        {
        }

        internal void Release() => _counter.Dispose();
    }
}
