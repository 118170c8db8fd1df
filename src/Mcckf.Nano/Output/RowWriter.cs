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

        /// <summary>The line that goes before the first row, or null if the format has none.</summary>
        internal readonly string? Header;

        private readonly Column[] _columns;
        private readonly OutputFormat _format;
        private readonly Filter _filter;
        private readonly bool _predicted;
        private readonly int _digits;

        internal RowWriter(Configuration configuration, Filter filter, double[] readings, bool timed, int defaultDigits)
        {
            _format = (OutputFormat)configuration.Settings.Choice("output");
            _columns = Column.Choose(configuration, _format, timed);
            _filter = filter;
            _predicted = configuration.Settings.Choice("estimate") == 1;
            _digits = configuration.Digits == 0 ? defaultDigits : configuration.Digits;
            foreach (Column column in _columns)
            {
                Room += column.Name.Length + TextBuffer.NumberRoom + 8;
                column.LastText = column.Quantity == Quantity.Deviation ? new byte[TextBuffer.NumberRoom] : null;
                column.Values = column.Quantity switch
                {
                    Quantity.Reading => readings,
                    Quantity.State => _predicted ? filter.Predicted : filter.State,
                    Quantity.Weight => filter.Weights,
                    _ => null,
                };
                if (_format != OutputFormat.Csv)
                {
                    var label = new TextBuffer();
                    label.Append((_format == OutputFormat.Json ? "\"" + column.Name + "\"" : _format == OutputFormat.Teleplot ? ">" + column.Name : column.Name) + ":");
                    Array.Copy(label.Data, column.Label = new byte[label.Count], label.Count);
                }

                Header = _format != OutputFormat.Csv ? null : Header == null ? column.Name : Header + "," + column.Name;
            }
        }

        /// <summary>In CSV, <paramref name="timeCell"/> stands in for the time where it is given.</summary>
        internal void Write(TextBuffer text, long step, double time, string? timeCell)
        {
            if (text.Count + Room > text.Data.Length || timeCell != null)
            {
                text.Reserve(timeCell == null ? Room : Room + timeCell.Length);
            }

            Column[] columns = _columns;
            byte[] data = text.Data;
            int start = text.Count;
            for (int i = 0; i < columns.Length; i++)
            {
                Column column = columns[i];
                Quantity quantity = column.Quantity;
                double value = column.Values != null ? column.Values[column.Index]
                    : quantity == Quantity.Deviation ? _filter.Variance(column.Index, _predicted)
                    : quantity == Quantity.Time ? time : 0;
                bool present = value * 0 == 0;
                if (column.Label != null)
                {
                    PutLabel(text, column.Label, text.Count == start, present);
                }
                else if (i > 0)
                {
                    data[text.Count++] = (byte)',';
                }

                if (quantity == Quantity.Deviation)
                {
                    PutDeviation(text, column, value);
                }
                else if (quantity == Quantity.Step)
                {
                    text.PutDigits(step, 0);
                }
                else if (timeCell != null && quantity == Quantity.Time && column.Label == null)
                {
                    text.Append(timeCell);
                }
                else if (value == 1)
                {
                    data[text.Count++] = (byte)'1';
                }
                else if (present)
                {
                    text.Put(value, quantity != Quantity.Time ? _digits : timeCell == null ? TimeDigits : 16);
                }
            }

            if (_format == OutputFormat.Json)
            {
                data[text.Count++] = (byte)'}';
            }

            if (text.Count > start || _format == OutputFormat.Csv)
            {
                text.EndLine();
            }
        }

        // A variance stays the same between outliers, and its root and its digits cost more than the filter's step.
        private void PutDeviation(TextBuffer text, Column column, double variance)
        {
            int start = text.Count;
            if (variance == column.Last)
            {
                Array.Copy(column.LastText!, 0, text.Data, start, column.LastLength);
                text.Count += column.LastLength;
                return;
            }

            text.Put(Scalar.Sqrt(column.Last = variance), _digits);
            Array.Copy(text.Data, start, column.LastText!, 0, column.LastLength = text.Count - start);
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
