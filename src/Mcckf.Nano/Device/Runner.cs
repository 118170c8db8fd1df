using System;

namespace Mcckf.Nano
{
    /// <summary>The running filter and its source. New settings replace them whole, or not at all.</summary>
    internal sealed class Runner
    {
        // Beyond this many missed periods, predicting through them would only make the next ones late too.
        private const int LongestCatchUp = 1000;

        internal Pipeline Pipeline;
        internal Sampler? Sampler;

        private readonly Outbox _outbox;
        private readonly Statistics _statistics;
        private readonly IClock _clock;
        private readonly IBoard? _board;
        private bool _lit;

        internal Runner(Outbox outbox, Statistics statistics, IClock clock, IBoard? board)
        {
            _outbox = outbox;
            _statistics = statistics;
            _clock = clock;
            _board = board;
            Pipeline = new Pipeline(new Configuration(new Settings()), statistics, timed: false);
            outbox.Text.Reserve(Outbox.Backlog + Pipeline.Rows.Room);
        }

        /// <summary>Runs on new settings. Without <paramref name="restart"/>, only the output's have changed.</summary>
        /// <exception cref="Exception">They are not valid, do not fit in memory, or the sensor did not open.</exception>
        internal void Switch(Settings settings, bool restart)
        {
            var configuration = new Configuration(settings);
            bool sampled = configuration.Source != Source.Serial;
            Pipeline pipeline = restart
                ? new Pipeline(configuration, _statistics, sampled)
                : new Pipeline(configuration, Pipeline, sampled);
            _outbox.Text.Reserve(Outbox.Backlog + pipeline.Rows.Room - _outbox.Text.Count);
            if (restart)
            {
                Check(configuration);
                Reopen(configuration);
            }

            Pipeline = pipeline;
            _outbox.Text.Summed = configuration.Checksum;
        }

        internal void Reset()
        {
            Pipeline.Reset();
            Reopen(Pipeline.Configuration);
        }

        /// <summary>Filters the pipeline's readings, and sends the row.</summary>
        internal void Take(bool mayWait)
        {
            Pipeline pipeline = Pipeline;
            if (!pipeline.Take())
            {
                _outbox.Error(pipeline.Filter.Failure + "; the filter starts afresh");
            }

            if (pipeline.Rejecting != _lit)
            {
                _lit = !_lit;
                _board?.ShowRejected(_lit);
            }

            if ((pipeline.Every == 1 || pipeline.RowDue) && (_outbox.Text.Count <= Outbox.Backlog || _outbox.MakeRoom(mayWait)))
            {
                pipeline.WriteRow(_outbox.Text);
            }
        }

        /// <summary>Reads the sensor if a sample is due. Periods that have passed unread are missing samples.</summary>
        internal void Sample(Sampler sampler)
        {
            long missed = sampler.Advance();
            if (missed < 0)
            {
                return;
            }

            double[] readings = Pipeline.Sample;
            double first = sampler.Read();
            _statistics.Late += missed;
            if (missed > LongestCatchUp)
            {
                Pipeline.Skip(missed);
                _statistics.Absent += missed * readings.Length;
                missed = 0;
            }

            for (; missed >= 0; missed--)
            {
                for (int c = 0; c < readings.Length; c++)
                {
                    readings[c] = missed > 0 ? double.NaN : c == 0 ? first : sampler.Read();
                }

                Take(mayWait: false);
            }
        }

        private void Check(Configuration configuration)
        {
            Settings settings = configuration.Settings;
            string source = "source = " + settings.Get("source");
            if (configuration.Source != Source.Serial && configuration.Dt < 0.001)
            {
                throw settings.Refuse("dt", "dt must be at least 0.001 with " + source);
            }

            if (configuration.Source > Source.Demo)
            {
                Esp32Pins.Check(configuration);
                if (configuration.Model.Channels > 1 || _board == null)
                {
                    throw settings.Refuse("source", source
                        + (_board == null ? " needs a board: this device has no pins" : " gives one channel, but the model has more"));
                }
            }
        }

        // The old sensor may hold the pin that the new one needs, so it closes first, and opens again on a failure.
        private void Reopen(Configuration configuration)
        {
            Sampler? old = Sampler;
            Sampler = null;
            old?.Sensor.Dispose();
            try
            {
                Sampler = Open(configuration);
            }
            catch (Exception)
            {
                Sampler = Open(Pipeline.Configuration);
                throw;
            }
        }

        private Sampler? Open(Configuration configuration) => configuration.Source == Source.Serial ? null : new Sampler(
            configuration,
            configuration.Source == Source.Demo
                ? new DemoSensor(configuration.Model.Channels)
                : _board!.Open(configuration.Source, configuration.Pin, configuration.Trigger),
            _clock);
    }
}
