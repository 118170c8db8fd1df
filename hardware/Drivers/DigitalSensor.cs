using System.Device.Gpio;

namespace Mcckf.Nano.Esp32
{
    /// <summary>A pin's level, 0 or 1.</summary>
    internal sealed class DigitalSensor : ISensor
    {
        private readonly GpioController _gpio;
        private readonly GpioPin _pin;

        internal DigitalSensor(GpioController gpio, int pin)
        {
            _gpio = gpio;
            _pin = gpio.OpenPin(pin, PinMode.Input);
        }

        public double Read() => _pin.Read() == PinValue.High ? 1 : 0;

        public void Dispose() => _gpio.ClosePin(_pin.PinNumber);
    }
}
