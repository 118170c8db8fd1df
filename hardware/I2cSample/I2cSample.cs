using System;
using System.Device.I2c;

namespace Mcckf.Nano.Esp32
{
    /// <summary>The whole firmware, reading a TMP102 or LM75 thermometer over I2C.</summary>
    internal static class I2cSample
    {
        internal const string Defaults = "source = custom\nmodel = level\ndt = 0.5\nnoise = 0.1\ndrift = 0.05";

        public static void Main() => new Host().Run(Defaults, OpenThermometer);

        internal static CustomSensor OpenThermometer(Board board)
        {
            var device = new I2cDevice(new I2cConnectionSettings(board.MapI2c(), deviceAddress: 0x48));
            byte[] register = { 0 }, reply = new byte[2];
            return new CustomSensor(channels: 1, inputs: 0, (readings, inputs) =>
            {
                // A failed transfer does not throw, and leaves the last reply in the buffer.
                if (device.WriteRead(register, reply).Status != I2cTransferStatus.FullTransfer)
                {
                    throw new InvalidOperationException("no answer from I2C address 0x48");
                }

                // The first byte is whole degrees Celsius, with a sign, and the second is the fraction.
                readings[0] = (reply[0] < 128 ? reply[0] : reply[0] - 256) + reply[1] / 256.0;
            });
        }
    }
}
