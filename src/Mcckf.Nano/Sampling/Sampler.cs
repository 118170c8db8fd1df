using System;

namespace Mcckf.Nano
{
    /// <summary>Reads a sensor once a period, and turns its raw readings into hertz or metres.</summary>
    internal sealed class Sampler
    {
        // There and back, at the speed of sound in dry air at 20 °C. An HC-SR04 that hears nothing gives about 38 ms.
        private const double MetresPerMicrosecond = 343.2e-6 / 2, LongestEcho = 30000;

        /// <summary>The last sample, with NaN for a reading that failed.</summary>
        internal readonly double[] Readings;

        /// <summary>The app's own sensor, if that is the source.</summary>
        internal readonly CustomSensor? Custom;

        private readonly Source _source;
        private readonly IClock _clock;
        private readonly double _period;
        private readonly long _start;
        private ISensor? _sensor;
        private long _slot, _lastTime;
        private double _lastCount = double.NaN;
        private bool _failing;

        internal Sampler(Configuration configuration, IClock clock, IBoard? board, CustomSensor? custom)
        {
            int channels = configuration.Model.Channels;
            _source = configuration.Source;
            _clock = clock;
            _period = configuration.Dt * 1e6;
            Custom = _source == Source.Custom ? custom : null;
            Readings = Custom?.Readings ?? new double[channels];
            _sensor = _source == Source.Custom ? null
                : _source == Source.Demo ? new DemoSensor(channels, oneSignal: configuration.Settings.Number("sensors") > 1)
                : board!.Open(_source, configuration.Pin, configuration.Trigger);
            _start = clock.Microseconds;
        }

        /// <summary>Microseconds until the next sample is due. Every slot counts from the start, so errors do not add up.</summary>
        internal double Remaining => _slot * _period - (_clock.Microseconds - _start);

        internal static void MarkMissing(double[] values)
        {
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = double.NaN;
            }
        }

        /// <summary>Takes the slot that the present falls in. Returns how many were missed before it, or −1 if none is due.</summary>
        internal long Advance()
        {
            double remaining = Remaining;
            long missed = 0 < remaining ? -1 : (long)(-remaining / _period);
            _slot += missed + 1;
            return missed;
        }

        /// <summary>Takes a sample. Returns what a custom sensor threw, unless it threw on the sample before too.</summary>
        internal Exception? Read()
        {
            if (Custom != null)
            {
                return ReadCustom(Custom);
            }

            for (int c = 0; c < Readings.Length; c++)
            {
                Readings[c] = ReadChannel();
            }

            return null;
        }

        /// <summary>Gives up the sensor's pins. Every later reading from them is missing.</summary>
        internal void Close()
        {
            ISensor? sensor = _sensor;
            _sensor = null;
            sensor?.Dispose();
        }

        private Exception? ReadCustom(CustomSensor sensor)
        {
            bool failedBefore = _failing;
            try
            {
                MarkMissing(Readings);
                MarkMissing(sensor.Inputs);
                sensor.Read(Readings, sensor.Inputs);
                _failing = false;
                return null;
            }
            catch (Exception error)
            {
                MarkMissing(Readings);
                MarkMissing(sensor.Inputs);
                _failing = true;
                return failedBefore ? null : error;
            }
        }

        private double ReadChannel()
        {
            double raw;
            try
            {
                raw = _sensor == null ? double.NaN : _sensor.Read();
            }
            catch (Exception)
            {
                raw = double.NaN;
            }

            return _source == Source.Pulse ? Hertz(raw)
                : _source != Source.Echo ? raw
                : 0 < raw && raw < LongestEcho ? raw * MetresPerMicrosecond : double.NaN;
        }

        // Over the time that really passed, so that a late reading is no error in the frequency.
        private double Hertz(double count)
        {
            long now = _clock.Microseconds, elapsed = now - _lastTime;
            double pulses = count - _lastCount;
            _lastTime = now;
            _lastCount = count;
            return elapsed > 0 && 0 <= pulses ? pulses * 1e6 / elapsed : double.NaN;
        }
    }
}
