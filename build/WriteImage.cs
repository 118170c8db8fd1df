using System;
using System.IO;
using System.Linq;
using Microsoft.Build.Framework;
using Mono.Cecil;

/// <summary>The task behind Image.targets. MSBuild compiles it, against .NET Standard 2.0.</summary>
public sealed class WriteImage : Microsoft.Build.Utilities.Task
{
    // Places in a .pe file's header, which nf-interpreter declares as CLR_RECORD_ASSEMBLY. Each table ends where the next starts.
    private const int ChecksumAt = 20, TableStartsAt = 40, StringsTable = 11, ByteCodeTable = 13;

    public string Image { get; set; }

    /// <summary>Every .pe file, in the order of loading.</summary>
    public string[] Files { get; set; }

    /// <summary>Those that were built here, and count towards <see cref="Budget"/>.</summary>
    public string[] OwnFiles { get; set; }

    /// <summary>The packages' dlls, each with its .pe file beside it.</summary>
    public string[] Libraries { get; set; }

    public int Budget { get; set; }

    public override bool Execute()
    {
        // A deployment image is its .pe files end to end, each padded with zeros to a multiple of four bytes.
        byte[] image = Files.Select(File.ReadAllBytes).SelectMany(pe => pe.Concat(new byte[-pe.Length & 3])).ToArray();
        long own = OwnFiles.Sum(file => new FileInfo(file).Length);
        Print($"{Image}: {image.Length} bytes. {own} are built here, of a budget of {Budget}:");
        foreach (string file in OwnFiles)
        {
            byte[] pe = File.ReadAllBytes(file);
            Print($"  {Path.GetFileName(file)}: {pe.Length} bytes; byte code {Size(pe, ByteCodeTable)} and strings {Size(pe, StringsTable)}"
                + ", of 65535 each");
        }

        Print("It needs these native assemblies, as `nanoff --nanodevice --devicedetails` lists them:");
        foreach (string library in Libraries.OrderBy(Path.GetFileName))
        {
            uint checksum = BitConverter.ToUInt32(File.ReadAllBytes(Path.ChangeExtension(library, "pe")), ChecksumAt);
            if (checksum != 0)
            {
                Print($"  {Path.GetFileNameWithoutExtension(library)} v{NativeVersion(library)}, checksum 0x{checksum:X8}");
            }
        }

        if (own > Budget)
        {
            Log.LogError($"The image's own part is {own - Budget} bytes over its budget. -p:ImageBudget=BYTES raises it.");
            return false;
        }

        Directory.CreateDirectory(Path.GetDirectoryName(Image));
        File.WriteAllBytes(Image, image);
        return true;
    }

    private static int Size(byte[] pe, int table) =>
        BitConverter.ToInt32(pe, TableStartsAt + 4 * (table + 1)) - BitConverter.ToInt32(pe, TableStartsAt + 4 * table);

    private static object NativeVersion(string library)
    {
        using (AssemblyDefinition assembly = AssemblyDefinition.ReadAssembly(library))
        {
            return assembly.CustomAttributes.Where(attribute => attribute.AttributeType.Name == "AssemblyNativeVersionAttribute")
                .Select(attribute => attribute.ConstructorArguments[0].Value).FirstOrDefault() ?? "?";
        }
    }

    private void Print(string line) => Log.LogMessage(MessageImportance.High, "{0}", line);
}
