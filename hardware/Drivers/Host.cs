using System;
using System.Threading;
using nanoFramework.Hardware.Esp32;
using nanoFramework.Runtime.Native;

namespace Mcckf.Nano.Esp32
{
    /// <summary>Opens an app's own sensor. It runs once, after the chip has been checked.</summary>
    internal delegate CustomSensor SensorFactory(Board board);

    /// <summary>Starts the firmware on the drivers, and is its clock. The build's options choose the chip and the serial line.</summary>
    internal sealed class Host : IClock
    {
        // Milliseconds. A board that fails at every start leaves this long to read why, and to deploy another image.
        private const int Pause = 5000;

        private Uart? _uart;

        public long Microseconds => (long)HighResTimer.GetCurrent();

        internal Chip Chip { get; set; } =
#if ESP32S3
            new Esp32S3();
#elif ESP32C3
            new Esp32C3();
#else
            new Esp32Original();
#endif

        /// <summary>Whether the serial line is the board's own USB cable.</summary>
        internal bool Usb { get; set; }
#if USB
            = true;
#endif

        /// <summary>Runs for ever. An exception that the firmware cannot handle is reported, and reboots the board.</summary>
        /// <param name="defaults">The settings of a board that has none saved.</param>
        /// <param name="openSensor">Gives the sensor for <c>source = custom</c>.</param>
        internal void Run(string defaults, SensorFactory? openSensor = null)
        {
            try
            {
                // A reboot would not help. It is said again and again, for a terminal that is opened later.
                while (!Chip.IsPresent)
                {
                    Console.WriteLine("# error: this image is for the " + Chip.Name + ", and this is another chip: build it with "
                        + "-p:Chip=esp32, esp32s3 or esp32c3");
                    Thread.Sleep(Pause);
                }

                Start(defaults, openSensor).Run();
            }
            catch (Exception error)
            {
                Report(error);
            }

            Thread.Sleep(Pause);
            Power.RebootDevice();
        }

        internal Firmware Start(string defaults, SensorFactory? openSensor = null)
        {
            _uart = new Uart(Chip, this, Usb);
            var board = new Board(Chip);
#if WITHOUT_FILESYSTEM
            IStore? store = null;
#else
            var store = new Flash();
#endif
            return new Firmware(_uart, this, store, board, Settings.Parse(defaults), openSensor?.Invoke(board));
        }

        private void Report(Exception error)
        {
            try
            {
                string line = "# error: " + error.Message + "; rebooting\n";
                Console.Write(line);
                _uart?.WriteToAdapter(line);
            }
            catch (Exception)
            {
                // With no memory or no serial line nobody can be told, and the reboot matters more.
            }
        }
    }
}
