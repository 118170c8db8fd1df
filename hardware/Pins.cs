using System;
using System.Device.Adc;
using System.Device.Gpio;
using nanoFramework.Hardware.Esp32;
using nanoFramework.Hardware.Esp32.Rmt;

namespace Mcckf.Nano.Esp32
{
    /// <summary>The LED, and the one sensor that is open at a time. It gives raw readings, which the firmware converts.</summary>
    internal sealed class Pins : IBoard, ISensor
    {
        private readonly GpioController _gpio = new();
        private readonly GpioPin _led;
        private AdcChannel? _adc;
        private ReceiverChannel? _echo;
        private GpioPulseCounter? _counter;
        private int _counterPin;

        // A digital source's input, or an echo's trigger.
        private GpioPin? _pin;

        internal Pins() => _led = _gpio.OpenPin(Esp32Pins.Led, PinMode.Output);

        public void ShowRejected(bool lit) => _led.Write(lit);

        public ISensor Open(Source source, int pin, int trigger)
        {
            // The native driver does not give a counter's unit back, and has eight. So one is kept for as long as it serves.
            Dispose();
            if (source != Source.Pulse || pin != _counterPin)
            {
                _counter?.Dispose();
                _counter = null;
            }

            switch (source)
            {
                case Source.Adc:
                    _adc = new AdcController().OpenChannel(Esp32Pins.AdcChannel(pin));
                    break;
                case Source.Digital:
                    _pin = _gpio.OpenPin(pin, PinMode.Input);
                    break;
                case Source.Echo:
                    // The receiver counts microseconds, and reports once the pin has been still for longer than any echo.
                    _pin = _gpio.OpenPin(trigger, PinMode.Output);
                    _echo = new ReceiverChannel(new ReceiverChannelSettings(pin)
                    {
                        IdleThreshold = 30000,
                        ReceiveTimeout = TimeSpan.FromMilliseconds(70),
                        EnableDemodulation = false,
                    });
                    break;
                case Source.Pulse when _counter == null:
                    _counter = new GpioPulseCounter(_counterPin = pin) { Polarity = GpioPulsePolarity.Rising };
                    _counter.Start();
                    break;
            }

            return this;
        }

        public double Read() =>
            _adc != null ? _adc.ReadValue()
            : _echo != null ? Ping(_echo, _pin!)
            : _pin != null ? (_pin.Read() == PinValue.High ? 1 : 0)
            : _counter!.Read().Count;

        public void Dispose()
        {
            _adc?.Dispose();
            _echo?.Dispose();
            if (_pin != null)
            {
                _gpio.ClosePin(_pin.PinNumber);
            }

            _adc = null;
            _echo = null;
            _pin = null;
        }

        private static double Ping(ReceiverChannel echo, GpioPin trigger)
        {
            echo.Start(clearBuffer: true);
            trigger.Write(PinValue.High);
            for (ulong end = HighResTimer.GetCurrent() + 12; HighResTimer.GetCurrent() < end;)
            {
            }

            trigger.Write(PinValue.Low);
            RmtCommand[]? pulses = echo.GetAllItems();
            echo.Stop();
            return pulses != null && pulses[0].Level0 ? pulses[0].Duration0 : double.NaN;
        }
    }
}
