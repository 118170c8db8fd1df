using System.IO.Ports;
using nanoFramework.Hardware.Esp32;
using Esp = nanoFramework.Hardware.Esp32.Configuration;

namespace Mcckf.Nano.Esp32
{
    /// <summary>One chip's pins: those that the firmware takes, and those that nothing may use.</summary>
    internal abstract class Chip
    {
        protected const string ConsolePin = "is the USB console's (UART0)", UsbPin = "is the USB port's",
            FlashPin = "is wired to the flash", PsramPin = "is wired to the PSRAM",
            StrappingPin = "is a strapping pin, and a sensor on it can stop the board from booting";

        internal string Name = "", AdcPins = "";
        internal int ConsoleReceive, ConsoleTransmit, Receive, Transmit, Led, I2cData, I2cClock;
        internal int FirstInputOnly = int.MaxValue;
        internal bool HasThirdUart, CountsPulses;

        /// <summary>
        /// Whether the program is running on this chip. A target's name, such as M5Core2, does not tell. But each series has
        /// its console on another pin, except the S2 and the S3, of which only the S3 has a third UART. No pin is touched.
        /// </summary>
        internal bool IsPresent
        {
            get
            {
                bool thirdUart = false;
                foreach (string port in SerialPort.GetPortNames())
                {
                    thirdUart |= port == "COM3";
                }

                return thirdUart == HasThirdUart && Esp.GetFunctionPin(DeviceFunction.COM1_TX) == ConsoleTransmit;
            }
        }

        /// <summary>The ADC1 channel on a pin, or −1. ADC2 is left out, since it does not work beside Wi-Fi.</summary>
        internal abstract int AdcChannel(int pin);

        /// <summary>Why a sensor may not use a pin, or null if it may.</summary>
        internal string? Refusal(int pin) =>
            !Exists(pin) ? "does not exist on an " + Name
            : pin == ConsoleReceive || pin == ConsoleTransmit ? ConsolePin
            : pin == Receive || pin == Transmit ? "carries the serial line"
            : pin == Led ? "drives the LED"
            : Wiring(pin);

        protected abstract bool Exists(int pin);

        /// <summary>What the chip or its module uses a pin for, or null.</summary>
        protected abstract string? Wiring(int pin);
    }

    internal sealed class Esp32Original : Chip
    {
        internal Esp32Original()
        {
            Name = "ESP32";
            ConsoleReceive = 3;
            ConsoleTransmit = 1;
            Receive = Esp32Pins.Receive;
            Transmit = Esp32Pins.Transmit;
            Led = Esp32Pins.Led;
            I2cData = 21;
            I2cClock = 22;
            AdcPins = "32 to 39";
            FirstInputOnly = 34;
            HasThirdUart = CountsPulses = true;
        }

        internal override int AdcChannel(int pin) => Esp32Pins.AdcChannel(pin);

        protected override bool Exists(int pin) => pin is (>= 0 and <= 19) or (>= 21 and <= 23) or (>= 25 and <= 27) or (>= 32 and <= 39);

        protected override string? Wiring(int pin) => pin switch
        {
            >= 6 and <= 11 => FlashPin,
            16 or 17 => PsramPin,
            0 or 2 or 5 or 12 or 15 => StrappingPin,
            _ => null,
        };
    }

    internal sealed class Esp32S3 : Chip
    {
        internal Esp32S3()
        {
            Name = "ESP32-S3";
            ConsoleReceive = 44;
            ConsoleTransmit = 43;
            Receive = 18;
            Transmit = 17;
            Led = 21;
            I2cData = 8;
            I2cClock = 9;
            AdcPins = "1, 2 or 4 to 10";
            HasThirdUart = CountsPulses = true;
        }

        internal override int AdcChannel(int pin) => pin is >= 1 and <= 10 ? pin - 1 : -1;

        protected override bool Exists(int pin) => pin is (>= 0 and <= 21) or (>= 26 and <= 48);

        // Only modules with octal memory use 33 to 37, but the image cannot tell them from the others.
        protected override string? Wiring(int pin) => pin switch
        {
            >= 26 and <= 32 => FlashPin,
            >= 33 and <= 37 => PsramPin,
            19 or 20 => UsbPin,
            0 or 3 or 45 or 46 => StrappingPin,
            _ => null,
        };
    }

    internal sealed class Esp32C3 : Chip
    {
        internal Esp32C3()
        {
            Name = "ESP32-C3";
            ConsoleReceive = 20;
            ConsoleTransmit = 21;
            Receive = 6;
            Transmit = 7;
            Led = 10;
            I2cData = 4;
            I2cClock = 5;
            AdcPins = "0, 1, 3 or 4";
        }

        internal override int AdcChannel(int pin) => pin is >= 0 and <= 4 ? pin : -1;

        protected override bool Exists(int pin) => pin is >= 0 and <= 21;

        // Pin 11 powers the flash.
        protected override string? Wiring(int pin) => pin switch
        {
            >= 11 and <= 17 => FlashPin,
            18 or 19 => UsbPin,
            2 or 8 or 9 => StrappingPin,
            _ => null,
        };
    }
}
