namespace Mcckf.Nano.Generator;

/// <summary>Unrolls the product of a strip and a vector, for each width that a matrix's last columns may have.</summary>
internal static class StripWriter
{
    private static readonly int[] Places = [.. Enumerable.Range(0, 8)];

    public static void Write(Code code) => code.Member("internal sealed partial class StripMatrix", () =>
    {
        code.Lines($"private const int Width = {Places.Length};", "");
        code.Member("private void AddPanel(int column, double[] x, int count, double[] result, bool lower)", () =>
        {
            code.Lines($"double {string.Join(", ", Places.Select(j => $"x{j}"))};", "int n = _size, stride = lower ? 1 : count;");
            code.Block("for (int v = 0, from = column; v < count; v++, from += n)", () =>
            {
                code.Lines("Strip? s = _panels[column / Width];", "int row, to = lower ? v * n : v, last = lower ? v : n;");
                code.Block("switch (n - column)", () => Array.ForEach(Places, last => WriteCase(code, last + 1)));
            });
        });
        code.Member("private sealed class Strip", () =>
        {
            code.Lines($"internal double {string.Join(", ", Places.Select(j => $"A{j}"))};");
            code.Lines("internal int Row;", "internal Strip? Next;", "");
            code.Member("internal void Load(double[] entries, int from, int count)", () =>
                code.Lines(Places.Select(j => $"A{j} = count > {j} ? entries[from + {j}] : 0;")));
        });
    });

    private static void WriteCase(Code code, int width) => code.Block(width == Places.Length ? "default:" : $"case {width}:", () =>
    {
        code.Lines(Places[..width].Select(j => $"x{j} = x[{Code.Sum("from", $"{j}")}];"));
        code.Block("for (; s != null && (row = s.Row) <= last; s = s.Next)", () =>
            code.Lines($"result[to + row * stride] += {Code.Dot(width, j => $"s.A{j}", j => $"x{j}")};"));
        code.Lines("break;");
    });
}
