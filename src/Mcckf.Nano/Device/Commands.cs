using System;

namespace Mcckf.Nano
{
    /// <summary>The lines that are not samples: settings, which are staged, and commands. Each gets one reply.</summary>
    internal sealed class Commands
    {
        private const string Names = "apply show save reset clear stats bench skip sync help";

        /// <summary>Whether a sample line must wait: settings are staged, or the line may be a matrix's next row.</summary>
        internal bool Pending;

        private readonly Runner _runner;
        private readonly Outbox _outbox;
        private readonly Statistics _statistics;
        private readonly ILink _link;
        private readonly SettingsStore? _store;
        private SettingsReader _staged = new();
        private int _baud;

        internal Commands(Runner runner, Outbox outbox, Statistics statistics, ILink link, SettingsStore? store)
        {
            _runner = runner;
            _outbox = outbox;
            _statistics = statistics;
            _link = link;
            _store = store;
        }

        internal bool AwaitsRow => _staged.Continues;

        /// <summary>What to tell the user of an exception. nanoFramework's drivers throw theirs without a message.</summary>
        internal static string Explain(Exception error) =>
            error is SettingsException ? error.Message
            : error is OutOfMemoryException ? "the model does not fit in memory"
            : error.GetType().Name + " " + error.Message;

        /// <summary>Carries out a line, trimmed and without its comment.</summary>
        /// <exception cref="Exception">The line was refused.</exception>
        internal void Execute(string line)
        {
            string[] names = Keys.List(Names);
            int space = line.IndexOfAny(new[] { ' ', '\t' });
            string first = space < 0 ? line : line.Substring(0, space), argument = line.Substring(first.Length).Trim();
            int command = Words.IndexOf(names, Keys.IsIn("skip sync", first.ToLower()) ? first : line);
            if (command >= 0)
            {
                // `sync` must work whatever was half typed before it.
                _staged = names[command] == "sync" ? new SettingsReader() : _staged;
                _staged.Finish();
                _outbox.Ok(names[command] + Run(names[command], argument));
                FollowBaud();
            }
            else if (line.IndexOf('=') >= 0 || _staged.Continues)
            {
                Pending = true;
                _outbox.Ok(_staged.Read(line, null) + (_staged.Continues ? " continues" : ""));
            }
            else
            {
                throw new SettingsException(null,
                    Words.Quote(line) + " is not a sample, a setting or a command" + Words.Suggest(names, line));
            }
        }

        /// <summary>Notes that a line could not be read. If it was a row of a matrix, the matrix is refused.</summary>
        internal void LoseLine() => _staged.Spoil();

        /// <summary>Puts the staged settings into effect, or drops them all. Returns a note for the reply.</summary>
        internal string Apply()
        {
            Settings changes = _staged.Take();
            Pending = false;
            if (changes.IsEmpty)
            {
                return "";
            }

            try
            {
                bool restart = changes.Mentions(0, Keys.FirstOutputKey) || changes.Mentions(Keys.FirstSensorKey, Keys.All.Length);
                _runner.Switch(_runner.Pipeline.Configuration.Settings.With(changes), restart);
            }
            catch (Exception error)
            {
                throw new SettingsException(null, Explain(error) + "; the staged settings were dropped");
            }

            return _runner.Pipeline.Configuration.Note is string note ? "; " + note : "";
        }

        /// <summary>Moves the link to the rate in the settings, after what is waiting has gone out at the old one.</summary>
        internal void FollowBaud()
        {
            int baud = _runner.Pipeline.Configuration.Baud;
            if (baud != _baud)
            {
                _outbox.Drain(0);
                _link.SetBaud(_baud = baud);
            }
        }

        private string Run(string command, string argument)
        {
            switch (command)
            {
                case "apply":
                    return Apply();
                case "show":
                    Print("", _runner.Pipeline.Configuration.Settings.WithDefaults());
                    Print("# staged: ", _staged.Settings);
                    return "";
                case "save":
                    string note = Apply();
                    (_store ?? throw new SettingsException(null, "save needs a store: start the device with --store FILE"))
                        .Save(_runner.Pipeline.Configuration.Settings);
                    return note;
                case "reset":
                    _runner.Reset();
                    return "";
                case "clear":
                    Pending = true;
                    _staged.Take();
                    for (int i = 0; i < Keys.FirstOutputKey; i++)
                    {
                        _staged.Settings.Set(Keys.All[i], "");
                    }

                    _staged.Settings.Set("fields", "");
                    return "";
                case "stats":
                    return " " + _statistics + " uptime=" + _runner.Sources.Clock.Microseconds / 1000;
                case "bench":
                    return " " + Bench.Run(_runner.Pipeline.Configuration, _runner.Sources.Clock);
                case "skip":
                    return Skip(argument);
                case "sync":
                    Pending = false;
                    return argument.Length == 0 ? "" : " " + argument;
                default:
                    return "; send numbers, key = value, or a command; commands: " + Names + "; keys: " + Words.Join(Keys.All, " ");
            }
        }

        // A gap stands among the samples, so it applies the staged settings as a sample does.
        private string Skip(string argument)
        {
            var number = new NumberReader();
            if (number.Read(argument) != argument.Length || !(0 <= number.Value && number.Value <= 1e15)
                || number.Value != (long)number.Value)
            {
                throw new SettingsException(null, "skip takes a whole number of periods, up to 1e15, not " + Words.Quote(argument));
            }

            string note = Apply();
            Pipeline pipeline = _runner.Pipeline;
            if (_runner.Sampler != null || pipeline.Configuration.Timing != Timing.Periodic)
            {
                throw new SettingsException(null, "skip needs source = serial and timing = periodic");
            }

            _runner.Bridge(number.Value);
            return note;
        }

        private void Print(string prefix, Settings settings)
        {
            foreach (string line in settings.ToLines())
            {
                _outbox.Line(prefix + line);
            }
        }
    }
}
