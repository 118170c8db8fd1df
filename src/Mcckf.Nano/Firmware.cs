using System;

namespace Mcckf.Nano
{
    /// <summary>
    /// The whole firmware: reads lines and sensors, filters, and streams estimates. It runs on one thread, and knows
    /// the board only through a few interfaces. docs/protocol.md describes what it answers.
    /// </summary>
    public sealed class Firmware
    {
        /// <summary>The most bytes that a line may hold.</summary>
        public const int MaxLine = LineReader.MaxLine;

        /// <summary>What a freshly flashed board runs: the simulated signal, with a model that suits it.</summary>
        public const string DemoSettings = "model = velocity\ndt = 0.1\nnoise = 0.5\ndrift = 3\nsource = demo";

        private const long LongestWait = 100000;

        private readonly ILink _link;
        private readonly LineReader _lines;
        private readonly Statistics _statistics = new();
        private readonly Line _line = new();
        private readonly SampleParser _parser = new();
        private readonly Outbox _outbox;
        private readonly Runner _runner;
        private readonly Commands _commands;
        private readonly bool _holdsInput;

        /// <summary>Starts on the saved settings. If there are none, or they cannot be used, it starts on the defaults.</summary>
        /// <param name="link">The serial line.</param>
        /// <param name="clock">The clock.</param>
        /// <param name="store">Where <c>save</c> writes, or null.</param>
        /// <param name="board">The pins, or null.</param>
        /// <param name="defaults">What to run without saved settings, or null for each key's own default.</param>
        /// <exception cref="SettingsException">The defaults are not valid.</exception>
        public Firmware(ILink link, IClock clock, IStore? store = null, IBoard? board = null, Settings? defaults = null)
        {
            SettingsStore? saved = store == null ? null : new SettingsStore(store);
            _link = link;
            _holdsInput = link.HoldsInput;
            _lines = new LineReader(link);
            _outbox = new Outbox(link, _statistics);
            _runner = new Runner(_outbox, _statistics, clock, board);
            _commands = new Commands(_runner, _outbox, _statistics, link, clock, saved);
            if (!TryRestore(saved) && defaults != null)
            {
                _runner.Switch(defaults, restart: true);
            }

            _commands.FollowBaud();
        }

        /// <summary>The counts since the start.</summary>
        public Statistics Statistics => _statistics;

        /// <summary>The settings in force.</summary>
        public Configuration Configuration => _runner.Pipeline.Configuration;

        /// <summary>Runs until the input ends and every reply has been sent. On a board that is for ever.</summary>
        public void Run()
        {
            while (Poll())
            {
            }

            _outbox.Drain(0);
        }

        /// <summary>Does whatever is due, or idles briefly if nothing is. Returns false once the input has ended.</summary>
        public bool Poll()
        {
            bool arrived = _lines.Fill();
            while (_lines.Next())
            {
                try
                {
                    // The usual line, a bare sample for the running filter, needs none of Handle's checks.
                    if (!_commands.Pending && !_lines.Overflowed && !_outbox.Text.Summed && _runner.Sampler == null
                        && _lines.Bytes[_lines.Start] > ' '
                        && _parser.Parse(_lines.Bytes, _lines.Start, _lines.End, _runner.Pipeline.Sample) == _runner.Pipeline.Sample.Length)
                    {
                        _runner.Take(_holdsInput);
                    }
                    else
                    {
                        Handle();
                    }
                }
                catch (Exception error)
                {
                    _outbox.Error(Commands.Explain(error));
                }
            }

            Sampler? sampler = _runner.Sampler;
            if (sampler != null)
            {
                _runner.Sample(sampler);
            }

            _outbox.Drain(int.MaxValue);
            if (!arrived)
            {
                double wait = _outbox.Text.Count > 0 ? 1000 : LongestWait, remaining = sampler == null ? wait : sampler.Remaining;
                _link.Wait(remaining < 0 ? 0 : (long)(remaining < wait ? remaining + 1 : wait));
            }

            return !_lines.Closed;
        }

        private bool TryRestore(SettingsStore? store)
        {
            try
            {
                if (store?.Load() is Settings settings)
                {
                    _runner.Switch(settings, restart: true);
                    return true;
                }
            }
            catch (Exception error)
            {
                _outbox.Error(Commands.Explain(error) + "; starting on the defaults");
            }

            return false;
        }

        private void Handle()
        {
            byte[] text = _lines.Bytes;
            Line line = _line;
            line.Examine(_lines);
            if (line.IsEmpty)
            {
                return;
            }

            Require(line);
            int count = _commands.AwaitsRow ? -1 : _parser.Parse(text, line.Start, line.End, _runner.Pipeline.Sample);
            if (count < 0)
            {
                _commands.Execute(TextBuffer.Decode(text, line.Start, line.End).Trim());
                return;
            }

            // The staged settings may turn checksums on, or change the count of channels.
            if (_commands.Pending)
            {
                ApplyStaged();
                Require(line);
                count = _parser.Parse(text, line.Start, line.End, _runner.Pipeline.Sample);
            }

            int channels = _runner.Pipeline.Sample.Length;
            if (_runner.Sampler != null || count != channels)
            {
                _outbox.Error(_runner.Sampler != null
                    ? "a sample line needs source = serial"
                    : "the line has " + count + " readings, but the model has channels = " + channels);
                return;
            }

            _runner.Take(_holdsInput);
        }

        private void Require(Line line)
        {
            string? fault = line.Fault;
            if (!_lines.Overflowed && _outbox.Text.Summed && !line.HasChecksum)
            {
                _statistics.Checksums++;
                fault = "the line's checksum is missing or wrong";
            }

            if (fault != null)
            {
                _commands.LoseLine();
                throw new SettingsException(null, fault);
            }
        }

        // Settings that are refused cost an error, and the sample goes to the filter that is still running.
        private void ApplyStaged()
        {
            try
            {
                _commands.Apply();
                _commands.FollowBaud();
            }
            catch (SettingsException error)
            {
                _outbox.Error(error.Message);
            }
        }
    }
}
