namespace Mcckf.Nano
{
    /// <summary>
    /// The original ESP32's pins. Each chip's rules belong to its board, as <see cref="IPinRules"/>. These apply only where a
    /// board brings none, and on the virtual device.
    /// </summary>
    public static class Esp32Pins
    {
        /// <summary>The pin on which the board receives the serial line.</summary>
        public const int Receive = 18;

        /// <summary>The pin on which the board sends it.</summary>
        public const int Transmit = 19;

        /// <summary>The pin that is high after a rejected sample.</summary>
        public const int Led = 23;

        /// <summary>The ADC1 channel on a pin, or −1. ADC2 is left out, since it does not work beside Wi-Fi.</summary>
        public static int AdcChannel(int pin) => pin >= 36 && pin <= 39 ? pin - 36 : pin >= 32 && pin <= 35 ? pin - 28 : -1;

        /// <exception cref="SettingsException">A pin that the source needs is missing, unsafe or unfit.</exception>
        internal static void Check(Configuration configuration)
        {
            int pin = configuration.Pin, trigger = configuration.Trigger;
            Check(configuration, "pin", pin,
                configuration.Source == Source.Adc && AdcChannel(pin) < 0 ? "has no ADC that can be used: take 32 to 39" : null);
            if (configuration.Source == Source.Echo)
            {
                Check(configuration, "trigger", trigger, trigger >= 34 ? "is input only" : trigger == pin ? "is the echo's pin too" : null);
            }
        }

        private static void Check(Configuration configuration, string key, int pin, string? unfit)
        {
            string? reason = pin switch
            {
                1 or 3 => "is the USB console's (UART0)",
                >= 6 and <= 11 => "is wired to the flash",
                16 or 17 => "is wired to the PSRAM",
                0 or 2 or 5 or 12 or 15 => "is a strapping pin, and a sensor on it can stop the board from booting",
                Receive or Transmit => "carries the serial line",
                Led => "drives the LED",
                < 0 or 20 or 24 or (>= 28 and <= 31) or > 39 => "does not exist on an ESP32",
                _ => unfit,
            };
            if (reason != null)
            {
                Settings settings = configuration.Settings;
                throw settings.Refuse(key, settings.Get(key) == null
                    ? key + " is missing: source = " + settings.Get("source") + " needs it" : key + " " + pin + " " + reason);
            }
        }
    }
}
