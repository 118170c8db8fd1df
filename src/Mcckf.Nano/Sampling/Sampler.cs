using System;

namespace Mcckf.Nano
{
    /// <summary>Reads a sensor once a period, and turns its raw readings into hertz or metres.</summary>
    internal sealed class Sampler
    {
        // There and back, at the speed of sound in dry air at 20 °C. An HC-SR04 that hears nothing gives about 38 ms.
        private const double MetresPerMicrosecond = 343.2e-6 / 2, LongestEcho = 30000;

        internal readonly ISensor Sensor;

        private readonly Source _source;
        private readonly IClock _clock;
        private readonly double _period;
        private readonly long _start;
        private long _slot, _lastTime;
        private double _lastCount = double.NaN;

        internal Sampler(Configuration configuration, ISensor sensor, IClock clock)
        {
            Sensor = sensor;
            _source = configuration.Source;
            _clock = clock;
            _period = configuration.Dt * 1e6;
            _start = clock.Microseconds;
        }

        /// <summary>Microseconds until the next sample is due. Every slot counts from the start, so errors do not add up.</summary>
        internal double Remaining => _slot * _period - (_clock.Microseconds - _start);

        /// <summary>Takes the slot that the present falls in. Returns how many were missed before it, or −1 if none is due.</summary>
        internal long Advance()
        {
            double remaining = Remaining;
            long missed = 0 < remaining ? -1 : (long)(-remaining / _period);
            _slot += missed + 1;
            return missed;
        }

        /// <summary>A reading, or NaN if it failed.</summary>
        internal double Read()
        {
            double raw;
            try
            {
                raw = Sensor.Read();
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
