using System.Collections;

namespace Mcckf.Nano.Math
{
    /// <summary>Some states and channels of a model that nothing connects to the rest, such as one axis of a position.</summary>
    internal sealed class Part
    {
        internal readonly int[] States, Channels;

        private Part(int[] states, int[] channels)
        {
            States = states;
            Channels = channels;
        }

        /// <summary>The model's independent parts, or null where it has only one, or one that lacks states or channels.</summary>
        internal static Part[]? Split(Model model)
        {
            // The nodes are the states, the channels and the noise inputs. Any entry that is not zero joins two groups.
            int n = model.States, m = model.Channels;
            int[] group = new int[n + m + model.G.Columns];
            for (int i = 0; i < group.Length; i++)
            {
                group[i] = i;
            }

            Join(group, model.F, 0, 0);
            Join(group, model.H, n, 0);
            Join(group, model.R, n, n);
            Join(group, model.G, 0, n + m);
            Join(group, model.Q, n + m, n + m);
            Join(group, model.P0 ?? model.F, 0, 0);

            var parts = new ArrayList();
            for (int label = 0; label < group.Length; label++)
            {
                var part = new Part(Members(group, label, 0, n), Members(group, label, n, m));
                if ((part.States.Length == 0) != (part.Channels.Length == 0))
                {
                    return null;
                }

                if (part.States.Length > 0)
                {
                    parts.Add(part);
                }
            }

            return parts.Count > 1 ? (Part[])parts.ToArray(typeof(Part)) : null;
        }

        /// <summary>This part as a model of its own. The range and the error codes stay with the whole.</summary>
        internal Model Of(Model whole)
        {
            int[] first = { 0 }, inputs = Members(new int[whole.G.Columns], 0, 0, whole.G.Columns);
            Matrix g = Pick(whole.G, States, inputs);
            Matrix noise = new Matrix(g.Rows, g.Rows).MultiplyTransposed(new Matrix(g.Rows, g.Columns).Multiply(g, whole.Q), g);
            Model model = new Model(Pick(whole.F, States, States), null, Pick(whole.H, Channels, States), noise,
                Pick(whole.R, Channels, Channels))
                .WithStart(
                    whole.X0 == null ? null : Pick(new Matrix(1, whole.States, whole.X0), first, States).Data,
                    whole.P0 == null ? null : Pick(whole.P0, States, States));
            return whole.Periods == null ? model : model.WithWrap(Pick(new Matrix(1, whole.Channels, whole.Periods), first, Channels).Data);
        }

        private static void Join(int[] group, Matrix links, int firstRow, int firstColumn)
        {
            for (int k = 0, width = links.Columns; k < links.Data.Length; k++)
            {
                int keep = group[firstRow + k / width], merge = group[firstColumn + k % width];
                for (int i = 0; keep != merge && links.Data[k] != 0 && i < group.Length; i++)
                {
                    group[i] = group[i] == merge ? keep : group[i];
                }
            }
        }

        // Those of `count` nodes from `first` on that are in a group, counted from `first`.
        private static int[] Members(int[] group, int label, int first, int count)
        {
            int[] found = new int[count];
            int size = 0;
            for (int i = 0; i < count; i++)
            {
                if (group[first + i] == label)
                {
                    found[size++] = i;
                }
            }

            int[] members = new int[size];
            System.Array.Copy(found, members, size);
            return members;
        }

        private static Matrix Pick(Matrix source, int[] rows, int[] columns)
        {
            var result = new Matrix(rows.Length, columns.Length);
            for (int k = 0; k < result.Data.Length; k++)
            {
                result.Data[k] = source[rows[k / columns.Length], columns[k % columns.Length]];
            }

            return result;
        }
    }
}
