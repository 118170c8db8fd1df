using System;

namespace Mcckf.Nano
{
    /// <summary>The running filter and its source. New settings replace them whole, or not at all.</summary>
    internal sealed class Runner
    {
        // Beyond this many missed periods, predicting through them would only make the next ones late too.
        private const int LongestCatchUp = 1000;

        internal readonly Sources Sources;
        internal Pipeline Pipeline;
        internal Sampler? Sampler;

        private readonly Outbox _outbox;
        private readonly Statistics _statistics;
        private bool _lit;

        internal Runner(Outbox outbox, Statistics statistics, Sources sources)
        {
            _outbox = outbox;
            _statistics = statistics;
            Sources = sources;
            Pipeline = new Pipeline(new Configuration(new Settings()), statistics, timed: false);
            outbox.Text.Reserve(Outbox.Backlog + Pipeline.Rows.Room);
        }

        /// <summary>Runs on new settings. Without <paramref name="restart"/>, only the output's have changed.</summary>
        /// <exception cref="Exception">They are not valid, do not fit in memory, or the sensor did not open.</exception>
        internal void Switch(Settings settings, bool restart)
        {
            var configuration = new Configuration(settings);
            if (configuration.Smoothed)
            {
                throw settings.Refuse("estimate", "estimate = smoothed needs the whole log, and a board has only the samples so far: "
                    + "record a log, and smooth it with mcckf filter");
            }

            bool timed = configuration.Source != Source.Serial || configuration.Timing != Timing.Periodic;
            Pipeline pipeline = restart
                ? new Pipeline(configuration, _statistics, timed)
                : new Pipeline(configuration, Pipeline, timed);
            _outbox.Text.Reserve(Outbox.Backlog + pipeline.Rows.Room - _outbox.Text.Count);
            if (restart)
            {
                Sources.Check(configuration);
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
                ReportFailure();
            }

            if ((pipeline.Every == 1 || pipeline.RowDue) && (_outbox.Text.Count <= Outbox.Backlog || _outbox.MakeRoom(mayWait)))
            {
                pipeline.WriteRow(_outbox.Text);
            }

            if (pipeline.Rejecting != _lit)
            {
                _lit = !_lit;
                Sources.Board?.ShowRejected(_lit);
            }
        }

        internal void Bridge(double periods)
        {
            if (!Pipeline.Bridge(periods))
            {
                ReportFailure();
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

            if (sampler.Read() is Exception failure)
            {
                _outbox.Error("the sensor failed, so its samples are missing until it answers: " + Commands.Explain(failure));
            }

            double[] readings = Pipeline.Sample;
            _statistics.Late += missed;
            if (missed > LongestCatchUp)
            {
                Pipeline.Skip(missed);
                _statistics.Absent += missed * readings.Length;
                missed = 0;
            }

            for (; missed > 0; missed--)
            {
                Sampler.MarkMissing(readings);
                Take(mayWait: false);
            }

            Array.Copy(sampler.Readings, readings, readings.Length);
            Take(mayWait: false);
        }

        private void ReportFailure() => _outbox.Error(Pipeline.Filter.Failure + "; the filter starts afresh");

        // The old sensor may hold the pin that the new one needs, so it closes first, and opens again on a failure.
        // If that fails too, the closed sampler stays, and its rows show that the readings are missing.
        private void Reopen(Configuration configuration)
        {
            try
            {
                Sampler?.Close();
                Sampler = Sources.Open(configuration);
            }
            catch (Exception)
            {
                Sampler = Sources.Open(Pipeline.Configuration);
                throw;
            }
        }
    }
}
