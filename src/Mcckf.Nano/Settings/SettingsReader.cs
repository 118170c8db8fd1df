using Mcckf.Nano.Math;

namespace Mcckf.Nano
{
    /// <summary>Reads settings a line at a time, from a file or from the serial line, and joins the rows of a matrix.</summary>
    internal sealed class SettingsReader
    {
        /// <summary>Whether the last line ended in a semicolon, or left a bracket open.</summary>
        internal bool Continues;

        private Settings? _settings;
        private string _key = "";
        private string? _origin, _value;
        private int _rows;
        private bool _bracket;

        /// <summary>What has been read. A board that is only filtering is spared the half kilobyte that empty settings take.</summary>
        internal Settings Settings => _settings ??= new Settings();

        /// <summary>Hands over what has been read, and starts again with nothing.</summary>
        internal Settings Take()
        {
            Settings settings = Settings;
            _settings = null;
            return settings;
        }

        /// <summary>Reads a setting, or the next row of one. Returns its key, or null for a line with nothing on it.</summary>
        /// <exception cref="SettingsException">The line is neither.</exception>
        internal string? Read(string line, string? origin)
        {
            int comment = line.IndexOf('#');
            line = (comment < 0 ? line : line.Substring(0, comment)).Trim();
            if (line.Length == 0)
            {
                return null;
            }

            int equals = line.IndexOf('=');
            if (equals >= 0)
            {
                Finish();
                _key = Keys.All[Settings.Find(line.Substring(0, equals).Trim(), origin)];
                _origin = origin;
                _value = "";
                _rows = 0;
                _bracket = false;
                line = line.Substring(equals + 1).Trim();
            }
            else if (!Continues)
            {
                throw new SettingsException(origin, "expected key = value, not " + Words.Quote(line));
            }

            Add(line, origin);
            return _key;
        }

        /// <summary>Ends a setting that was waiting for more rows: MATLAB's users end every statement in a semicolon.</summary>
        /// <exception cref="SettingsException">What there is of it is not valid.</exception>
        internal void Finish()
        {
            string? value = _value;
            _value = null;
            Continues = false;
            if (value != null)
            {
                Settings.Set(_key, value, _origin);
            }
        }

        /// <summary>Refuses the rest of a matrix that has lost a row.</summary>
        internal void Spoil() => _value = null;

        private void Add(string line, string? origin)
        {
            bool closes = line.IndexOf(']') >= 0;
            _bracket = !closes && (_bracket || line.IndexOf('[') >= 0);
            Continues = Keys.IsMatrix(_key) && !closes && (_bracket || line.EndsWith(";"));

            // The rows that follow a refused one are still rows, and must not be read as samples.
            string? value = _value;
            _value = null;
            if (++_rows > Model.MaxStates + 2)
            {
                Continues = false;
                throw new SettingsException(_origin, _key + " is too large, or lacks its ]: the limit is " + Model.MaxStates + " states");
            }

            if (value == null)
            {
                throw new SettingsException(origin, _key + " lost an earlier row: send it again");
            }

            if (Continues)
            {
                new Settings().Set(_key, line.Trim('['), origin);
            }

            _value = value.Length == 0 ? line : value + (value.EndsWith(";") || value == "[" ? " " : "; ") + line;

            // A square matrix that has all its rows is whole, so `R = 1;` does not swallow the samples that follow it.
            string[] rows = Words.Split(_value, ";");
            Continues &= _bracket
                || (rows.Length > 0 && !(Keys.IsIn("F Q R P0", _key) && rows.Length == Words.Split(rows[0], " \t,").Length));
            if (!Continues)
            {
                Finish();
            }
        }
    }
}
