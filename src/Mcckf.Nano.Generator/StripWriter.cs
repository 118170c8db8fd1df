namespace Mcckf.Nano.Generator;

/// <summary>Unrolls the product of a strip and a vector, for each width that a matrix's last columns may have.</summary>
internal static class StripWriter
{
    private static readonly int[] Places = [.. Enumerable.Range(0, 8)];

    public static void Write(Code code) => code.Member("internal sealed partial class StripMatrix", () =>
    {
        code.Lines($"private const int Width = {Places.Length};", "");
        code.Member("private static void AddPanel(Strip? s, int width, double[] x, int from, double[] result, int to, int stride, int rows)", () =>
        {
            code.Lines($"double {string.Join(", ", Places.Select(j => $"x{j}"))};");
            code.Block("switch (width)", () => Array.ForEach(Places, last =>
            {
                code.Block(last == Places[^1] ? "default:" : $"case {last + 1}:", () =>
                {
                    code.Lines(Places[..(last + 1)].Select(j => $"x{j} = x[{Code.Sum("from", $"{j}")}];"));
                    code.Block("for (; s != null && s.Row < rows; s = s.Next)", () =>
                        code.Lines($"result[to + s.Row * stride] += {Code.Dot(last + 1, j => $"s.A{j}", j => $"x{j}")};"));
                    code.Lines("break;");
                });
            }));
        });
        code.Member("private sealed class Strip", () =>
        {
            code.Lines($"internal double {string.Join(", ", Places.Select(j => $"A{j}"))};", "internal int Row;", "internal Strip? Next;", "");
            code.Member("internal void Load(double[] entries, int from, int count)", () =>
                code.Lines(Places.Select(j => $"A{j} = count > {j} ? entries[from + {j}] : 0;")));
        });
    });
}
