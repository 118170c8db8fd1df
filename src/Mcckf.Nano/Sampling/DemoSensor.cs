using Mcckf.Nano.Math;

namespace Mcckf.Nano
{
    /// <summary>
    /// A simulated signal, the same on every runtime: a sine of amplitude 10 around 20, with a period of 200 samples,
    /// noise of deviation 0.5, and a spike in one reading of twenty.
    /// </summary>
    internal sealed class DemoSensor : ISensor
    {
        private readonly int _channels;
        private readonly bool _oneSignal;
        private long _random = 20200202;
        private int _reading;

        /// <summary>Each channel has a phase of its own, unless they all read one signal.</summary>
        internal DemoSensor(int channels, bool oneSignal)
        {
            _channels = channels;
            _oneSignal = oneSignal;
        }

        public double Read()
        {
            int step = _reading / _channels, phase = _oneSignal ? 0 : _reading % _channels;
            _reading = (_reading + 1) % (200 * _channels);
            double value = 20 + 10 * Scalar.Sin(step * Scalar.Pi / 100 + phase) + Uniform() + Uniform() + Uniform() - 1.5;
            double spike = Uniform() < 0.05 ? 10 + 20 * Uniform() : 0;

            // Three decimals, as a sensor would give, so that a recording of the demo replays exactly.
            return (int)((Uniform() < 0.5 ? value + spike : value - spike) * 1000) / 1000.0;
        }

        public void Dispose()
        {
        }

        private double Uniform() => (_random = _random * 48271 % 2147483647) / 2147483647.0;
    }
}
