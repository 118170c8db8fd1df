namespace Mcckf.Nano.Generator;

/// <summary>Writes the generated files into the library's folder, which is its one argument.</summary>
internal static class Program
{
    /// <summary>Each file's path in the library, and its text.</summary>
    public static Dictionary<string, string> Files() => new()
    {
        ["Algebra/StripMatrix.g.cs"] = Code.File(StripWriter.Write),
        ["Steps/UnrolledRiccati.g.cs"] = Code.File(RiccatiWriter.WriteAll),
        ["Steps/UnrolledRecursion.g.cs"] = Code.File(RecursionWriter.WriteAll),
    };

    private static void Main(string[] args)
    {
        foreach ((string path, string text) in Files())
        {
            File.WriteAllText(Path.Combine(args[0], path), text);
        }
    }
}
