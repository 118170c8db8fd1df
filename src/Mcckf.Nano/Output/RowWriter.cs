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

        private readonly Column _first;
        private readonly double[] _time = new double[1];
        private readonly OutputFormat _format;
        private readonly Filter _filter;
        private readonly int _digits;

        internal RowWriter(Configuration configuration, Filter filter, double[] readings, bool timed, int defaultDigits)
        {
            _format = (OutputFormat)configuration.Settings.Choice("output");
            _first = Column.Choose(configuration, _format, timed);
            _filter = filter;
            bool predicted = configuration.Settings.Choice("estimate") == 1;
            _digits = configuration.Digits == 0 ? defaultDigits : configuration.Digits;
            for (Column? column = _first; column != null; column = column.Next)
            {
                Room += column.Name.Length + TextBuffer.NumberRoom + 8;
                column.Digits = column.Quantity == Quantity.Deviation ? new byte[TextBuffer.NumberRoom] : null;
                column.Values = column.Quantity switch
                {
                    Quantity.Reading => readings,
                    Quantity.State => predicted ? filter.Predicted : filter.State,
                    Quantity.Weight => filter.Weights,
                    Quantity.Deviation => filter.GetVariances(predicted),
                    _ => _time,
                };
                if (_format != OutputFormat.Csv)
                {
                    var label = new TextBuffer();
                    label.Append(_format == OutputFormat.Json
                        ? (column == _first ? "{\"" : "\"") + column.Name + "\":"
                        : (_format == OutputFormat.Teleplot ? ">" : "") + column.Name + ":");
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

            _filter.GetVariances();
            _time[0] = time;
            int start = text.Count;
            for (Column? column = _first; column != null; column = column.Next)
            {
                double value = column.Values[column.Index];
                if (column.Label != null && !PutLabel(text, column.Label, text.Count == start, value * 0 == 0))
                {
                    continue;
                }

                switch (column.Quantity)
                {
                    case Quantity.Step:
                        text.PutDigits(step, 0);
                        break;
                    case Quantity.Time when timeCell != null && column.Label == null:
                        text.Append(timeCell);
                        break;
                    case Quantity.Time:
                        text.Put(value, timeCell == null ? TimeDigits : 16);
                        break;
                    case Quantity.Deviation when column.Lowest <= value && value <= column.Highest:
                        Array.Copy(column.Digits!, 0, text.Data, text.Count, column.Length);
                        text.Count += column.Length;
                        break;
                    case Quantity.Deviation:
                        PutDeviation(text, column, value);
                        break;
                    case Quantity.Weight when value == 1:
                        text.Data[text.Count++] = (byte)'1';
                        break;
                    default:
                        if (value * 0 == 0)
                        {
                            text.Put(value, _digits);
                        }

                        break;
                }

                text.Data[text.Count++] = (byte)',';
            }

            // The last comma gives way to the line's end.
            if (text.Count > start)
            {
                text.Data[text.Count - 1] = (byte)'}';
                text.Count -= _format == OutputFormat.Json ? 0 : 1;
                text.EndLine();
            }
        }

        // A deviation's digits stay the same between outliers, and cost more than the filter's step. So they are kept,
        // with the range of variances that round to them.
        private void PutDeviation(TextBuffer text, Column column, double variance)
        {
            int start = text.Count;
            text.Put(Scalar.Sqrt(variance), _digits);
            Array.Copy(text.Data, start, column.Digits!, 0, column.Length = text.Count - start);
            double scaled = text.Scaled, above = scaled - (int)scaled, slack = scaled == 0 ? 0 : 1.8 * variance / scaled;

            // Just below a power of ten the digits are ten times finer.
            column.Lowest = variance - slack * (above < 0.5 ? above : above - 0.5);
            column.Highest = variance + slack * (1 - above);
        }

        // Returns whether the value is to follow. JSON has null for a missing one, and the plotters leave it out.
        private bool PutLabel(TextBuffer text, byte[] label, bool first, bool present)
        {
            if (!present && _format != OutputFormat.Json)
            {
                return false;
            }

            if (!first && _format == OutputFormat.Teleplot)
            {
                text.Count--;
                text.EndLine();
            }

            Array.Copy(label, 0, text.Data, text.Count, label.Length);
            text.Count += label.Length;
            for (int i = 0; !present && i < 5; i++)
            {
                text.Data[text.Count++] = (byte)"null,"[i];
            }

            return present;
        }
    }
}
