using nanoFramework.Hardware.Esp32;

namespace Mcckf.Nano.Esp32
{
    /// <summary>Starts the firmware on an ESP32, and is its clock.</summary>
    internal sealed class Program : IClock
    {
        public long Microseconds => (long)HighResTimer.GetCurrent();

        public static void Main()
        {
            var clock = new Program();
            new Firmware(new Uart(clock), clock, new Flash(), new Pins(), Settings.Parse(Firmware.DemoSettings)).Run();
        }
    }
}
