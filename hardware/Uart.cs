using System;
using System.IO.Ports;
using System.Text;
using System.Threading;
using nanoFramework.Hardware.Esp32;
using Esp = nanoFramework.Hardware.Esp32.Configuration;

namespace Mcckf.Nano.Esp32
{
    /// <summary>The serial line, on COM2 because the debugger owns the USB port. What it sends goes to the console too.</summary>
    internal sealed class Uart : ILink
    {
        // A write that overfills the 128-byte FIFO blocks. The scheduler's tick is in microseconds.
        private const int Fifo = 120, Tick = 10000;

        private readonly SerialPort _port;
        private readonly TransmitBudget _budget;

        internal Uart(IClock clock)
        {
            Esp.SetPinFunction(Esp32Pins.Receive, DeviceFunction.COM2_RX);
            Esp.SetPinFunction(Esp32Pins.Transmit, DeviceFunction.COM2_TX);
            _budget = new TransmitBudget(clock, Fifo);
            _port = new SerialPort("COM2", 115200) { ReadBufferSize = 2 * Firmware.MaxLine };
            _port.Open();
        }

        public bool HoldsInput => false;

        public int Read(byte[] buffer, int offset, int count)
        {
            // The driver waits for as many bytes as it is asked for.
            int waiting = _port.BytesToRead;
            return waiting == 0 ? 0 : _port.Read(buffer, offset, waiting < count ? waiting : count);
        }

        public int Write(byte[] buffer, int count)
        {
            count = _budget.Take(count, _port.BaudRate);
            if (count > 0)
            {
                _port.Write(buffer, 0, count);
                Console.Write(Encoding.UTF8.GetString(buffer, 0, count));
            }

            return count;
        }

        public void SetBaud(int baud)
        {
            Thread.Sleep((int)((_budget.Backlog + Tick) / 1000));
            _port.BaudRate = baud;
        }

        // Any sleep may last a whole tick, so a shorter wait only yields.
        public void Wait(long microseconds) => Thread.Sleep(microseconds > Tick ? 1 : 0);
    }
}
