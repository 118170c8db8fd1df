using System;

namespace Mcckf.Nano.Math
{
    /// <summary>How a filter will carry its covariance through the next step. Every phase gives the same estimates.</summary>
    public enum Phase
    {
        /// <summary>The full covariance: O(n³) a step.</summary>
        Riccati,

        /// <summary>Only the covariance's low-rank change: O(n²α) a step.</summary>
        Chandrasekhar,

        /// <summary>The covariance has converged, and only the state moves: O(n²) a step.</summary>
        FixedGain,
    }

    /// <summary>
    /// What every filter offers: give it one sample per period, and read its estimates. No step allocates or throws for
    /// any reading. The arrays are the filter's own, and each step overwrites them: read them, and do not write to them.
    /// </summary>
    public abstract class Filter
    {
        /// <summary>The weight that the paper's kernel rule gives every sample: exp(−1/2).</summary>
        public const double PaperLambda = 0.6065306597126334;

        private protected readonly Estimator Estimator;

        private readonly Model _model;
        private readonly double[] _sample;
        private readonly bool _plain;

        private protected Filter(Model model, Estimator estimator)
        {
            _model = model;
            Estimator = estimator;
            _sample = new double[model.Channels];
            _plain = model.Channels == 1 && model.Lowest == null && model.Ignored == null;
        }

        /// <summary>The model being filtered.</summary>
        public Model Model => _model;

        /// <summary>The filtered estimate x̂(k|k): the state at the last sample.</summary>
        public double[] State => Estimator.State;

        /// <summary>The predicted estimate x̂(k+1|k): the state expected at the next sample.</summary>
        public double[] Predicted => Estimator.Predicted;

        /// <summary>For each channel, the last reading less its prediction, or NaN where the reading was missing.</summary>
        public double[] Innovation => Estimator.Innovation;

        /// <summary>For each channel, the weight λ that the last reading got: 0 when it was ignored or missing.</summary>
        public double[] Weights => Estimator.Weights;

        /// <summary>The cause of the latest step that returned false, or null if none has.</summary>
        public string? Failure => Estimator.Failure;

        /// <summary>How the covariance is being carried.</summary>
        public Phase Phase => Estimator.Phase;

        /// <summary>Takes the next sample of a model with one channel. NaN or an infinity is a missing sample.</summary>
        /// <returns>
        /// False on a numerical failure, which <see cref="Failure"/> names. The estimates then stay as they were, and
        /// the filter starts afresh from the next samples.
        /// </returns>
        /// <exception cref="ArgumentException">The model has several channels.</exception>
        public bool Update(double reading)
        {
            if (!_plain)
            {
                RequireChannels(1);
                reading = _model.Screen(0, reading);
            }

            Kernel? kernel = Estimator.Kernel;
            if (kernel != null && kernel.TryStep(reading))
            {
                return true;
            }

            _sample[0] = reading;
            return Estimator.Step(_sample);
        }

        /// <summary>Takes the next sample, one reading for each channel. NaN or an infinity is a missing channel.</summary>
        /// <returns>False on a numerical failure, as for <see cref="Update(double)"/>.</returns>
        /// <exception cref="ArgumentException">The count of readings is not the model's count of channels.</exception>
        public bool Update(double[] readings)
        {
            if (readings.Length == 1)
            {
                return Update(readings[0]);
            }

            RequireChannels(readings.Length);
            for (int c = 0; c < readings.Length; c++)
            {
                _sample[c] = _model.Screen(c, readings[c]);
            }

            return Estimator.Step(_sample);
        }

        /// <summary>Lets one period pass without a sample.</summary>
        /// <returns>False on a numerical failure, as for <see cref="Update(double)"/>.</returns>
        public bool Predict()
        {
            for (int c = 0; c < _sample.Length; c++)
            {
                _sample[c] = double.NaN;
            }

            return Update(_sample);
        }

        /// <summary>The standard deviation of one element of <see cref="State"/>.</summary>
        public double Deviation(int state) => Scalar.Sqrt(GetVariances()[state]);

        /// <summary>The standard deviation of one element of <see cref="Predicted"/>.</summary>
        public double PredictedDeviation(int state) => Scalar.Sqrt(GetVariances(predicted: true)[state]);

        /// <summary>The squares of all the filtered or all the predicted deviations. The array holds until the next step.</summary>
        public double[] GetVariances(bool predicted = false)
        {
            Estimator.Refresh();
            return predicted ? Estimator.PredictedVariance : Estimator.FilteredVariance;
        }

        /// <summary>Whether a channel's last reading was there, and got less than a tenth of the usual weight.</summary>
        public bool IsRejected(int channel) =>
            Estimator.Weights[channel] < 0.1 * Estimator.UsualWeight && Estimator.Innovation[channel] <= double.MaxValue;

        /// <summary>Writes P(k+1|k), the full covariance of <see cref="Predicted"/>, into an n×n matrix, and returns it.</summary>
        /// <exception cref="ArgumentException">The matrix is too small.</exception>
        public Matrix GetCovariance(Matrix result)
        {
            int n = State.Length;
            result.Reshape(n, n);
            Estimator.Refresh();
            for (int k = 0; k < n * n; k++)
            {
                result.Data[k] = Estimator.Covariance(k / n, k % n);
            }

            return result;
        }

        /// <summary>Forgets every sample, and returns to the model's start.</summary>
        public void Reset() => Estimator.Reset();

        private void RequireChannels(int count)
        {
            if (count != _sample.Length)
            {
                throw new ArgumentException("a sample needs one reading for each channel: " + _sample.Length + ", not " + count);
            }
        }
    }
}
