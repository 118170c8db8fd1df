using System;
using Mcckf.Nano.Math;

namespace Mcckf.Nano
{
    /// <summary>The values of <c>output</c>.</summary>
    internal enum OutputFormat
    {
        Csv,
        Plotter,
        Teleplot,
        Json,
    }

    /// <summary>Writes a filter's results as rows, in the chosen format and columns, without allocating.</summary>
    internal sealed class RowWriter
    {
        // The time is a counter, and must not lose its last digit to `digits`. Twelve last 30 years at 1 kHz.
        private const int TimeDigits = 12;

        /// <summary>No row takes more bytes than this.</summary>
        internal readonly int Room;

        private readonly Column[] _columns;
        private readonly OutputFormat _format;
        private readonly Filter _filter;
        private readonly double[] _state, _weights;
        private readonly bool _predicted;
        private readonly int _digits;

        internal RowWriter(Configuration configuration, Filter filter, bool timed, int defaultDigits)
        {
            _format = (OutputFormat)configuration.Settings.Choice("output");
            _columns = Column.Choose(configuration, _format, timed);
            _filter = filter;
            _predicted = configuration.Settings.Choice("estimate") == 1;
            _state = _predicted ? filter.Predicted : filter.State;
            _weights = filter.Weights;
            _digits = configuration.Digits == 0 ? defaultDigits : configuration.Digits;
            foreach (Column column in _columns)
            {
                Room += column.Name.Length + TextBuffer.NumberRoom + 8;
                if (_format != OutputFormat.Csv)
                {
                    var label = new TextBuffer();
                    label.Append((_format == OutputFormat.Json ? "\"" + column.Name + "\"" : _format == OutputFormat.Teleplot ? ">" + column.Name : column.Name) + ":");
                    Array.Copy(label.Data, column.Label = new byte[label.Count], label.Count);
                }

                Header = _format != OutputFormat.Csv ? null : Header == null ? column.Name : Header + "," + column.Name;
            }
        }

        /// <summary>The line that goes before the first row, or null if the format has none.</summary>
        internal string? Header { get; }

        /// <summary>In CSV, <paramref name="timeCell"/> stands in for the time where it is given.</summary>
        internal void Write(TextBuffer text, long step, double time, string? timeCell, double[] readings)
        {
            text.Reserve(timeCell == null ? Room : Room + timeCell.Length);
            Column[] columns = _columns;
            int start = text.Count;
            for (int i = 0; i < columns.Length; i++)
            {
                Column column = columns[i];
                double value = column.Quantity switch
                {
                    Quantity.Step => 0,
                    Quantity.Time => time,
                    Quantity.Reading => readings[column.Index],
                    Quantity.State => _state[column.Index],
                    Quantity.Deviation => _predicted ? _filter.PredictedDeviation(column.Index) : _filter.Deviation(column.Index),
                    _ => _weights[column.Index],
                };

                if (column.Label != null)
                {
                    PutLabel(text, column.Label, text.Count == start, value * 0 == 0);
                }
                else if (i > 0)
                {
                    text.Data[text.Count++] = (byte)',';
                }

                if (column.Quantity > Quantity.Time)
                {
                    if (value * 0 == 0)
                    {
                        text.Put(value, _digits);
                    }
                }
                else if (column.Quantity == Quantity.Step)
                {
                    text.Put(step);
                }
                else if (timeCell != null && column.Label == null)
                {
                    text.Append(timeCell);
                }
                else if (value * 0 == 0)
                {
                    text.Put(value, timeCell == null ? TimeDigits : 16);
                }
            }

            if (_format == OutputFormat.Json)
            {
                text.Data[text.Count++] = (byte)'}';
            }

            if (text.Count > start || _format == OutputFormat.Csv)
            {
                text.EndLine();
            }
        }

        // JSON has null for a missing value. The plotters have nothing, and get no label for it either.
        private void PutLabel(TextBuffer text, byte[] label, bool first, bool present)
        {
            if (!present && _format != OutputFormat.Json)
            {
                return;
            }

            if (!first && _format == OutputFormat.Teleplot)
            {
                text.EndLine();
            }
            else if (!first || _format == OutputFormat.Json)
            {
                text.Data[text.Count++] = first ? (byte)'{' : (byte)',';
            }

            Array.Copy(label, 0, text.Data, text.Count, label.Length);
            text.Count += label.Length;
            for (int i = 0; !present && i < 4; i++)
            {
                text.Data[text.Count++] = (byte)"null"[i];
            }
        }
    }
}
