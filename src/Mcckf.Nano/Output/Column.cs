using System.Collections;
using Mcckf.Nano.Math;

namespace Mcckf.Nano
{
    internal enum Quantity
    {
        Step,
        Time,
        Reading,
        State,
        Deviation,
        Weight,
    }

    /// <summary>One column of the output.</summary>
    internal sealed class Column
    {
        internal readonly Quantity Quantity;
        internal readonly int Index;

        /// <summary>The name. It is emptied once the header or the label has it, so that the heap holds it only once.</summary>
        internal string Name;

        /// <summary>What the format puts before the value, or null in CSV.</summary>
        internal byte[]? Label;

        /// <summary>The array that holds the value at <see cref="Index"/>.</summary>
        internal double[] Values = null!;

        /// <summary>The row's next column. A list is cheaper for the interpreter to walk than an array.</summary>
        internal Column? Next;

        /// <summary>In a deviation's column: the text last written, and the variances that have that text.</summary>
        internal byte[]? Digits;
        internal int Length;
        internal double Lowest = 1, Highest;

        private Column(string name, Quantity quantity, int index)
        {
            Name = name;
            Quantity = quantity;
            Index = index;
        }

        /// <summary>The first of the columns that <c>fields</c> names, or those that suit the format.</summary>
        /// <exception cref="SettingsException">A field is not a column of this model, or is named twice.</exception>
        internal static Column Choose(Configuration configuration, OutputFormat format, bool timed)
        {
            Column[] all = All(configuration.Model);
            string[] names = new string[all.Length];
            string? fields = configuration.Settings.Get("fields");
            var chosen = new ArrayList();
            for (int i = 0; i < all.Length; i++)
            {
                // A plotter draws every column on one axis, which a counter or a first, huge deviation would flatten.
                Quantity quantity = all[i].Quantity;
                bool plotted = quantity == Quantity.Reading || quantity == Quantity.State || quantity == Quantity.Weight;
                names[i] = all[i].Name;
                if (fields == null
                    && (format == OutputFormat.Json || plotted || (format == OutputFormat.Csv && (timed || quantity != Quantity.Time))))
                {
                    chosen.Add(all[i]);
                }
            }

            foreach (string field in Words.Split(fields ?? "", " \t,"))
            {
                int index = Words.IndexOf(names, field);
                if (index < 0 || chosen.Contains(all[index]))
                {
                    string complaint = index < 0 ? " is not one of " + Words.Join(names, " ") : " is named twice";
                    throw configuration.Settings.Refuse("fields", "fields: " + Words.Quote(field) + complaint);
                }

                chosen.Add(all[index]);
            }

            if (chosen.Count == 0)
            {
                throw configuration.Settings.Refuse("fields", "fields names no column");
            }

            // PlotJuggler needs the time in every object.
            if (format == OutputFormat.Json && !chosen.Contains(all[1]))
            {
                chosen.Insert(0, all[1]);
            }

            Column? first = null;
            for (int i = chosen.Count - 1; i >= 0; i--)
            {
                var column = (Column)chosen[i]!;
                column.Next = first;
                first = column;
            }

            return first!;
        }

        private static Column[] All(Model model)
        {
            int n = model.SignalStates, m = model.Channels;
            var all = new Column[2 + 2 * m + 2 * n];
            all[0] = new Column("step", Quantity.Step, 0);
            all[1] = new Column("time", Quantity.Time, 0);
            for (int c = 0; c < m; c++)
            {
                string number = m == 1 ? "" : (c + 1).ToString();
                all[2 + c] = new Column("y" + number, Quantity.Reading, c);
                all[2 + m + 2 * n + c] = new Column("weight" + number, Quantity.Weight, c);
            }

            for (int i = 0; i < n; i++)
            {
                all[2 + m + i] = new Column(model.StateName(i), Quantity.State, i);
                all[2 + m + n + i] = new Column("sd_" + model.StateName(i), Quantity.Deviation, i);
            }

            return all;
        }
    }
}
