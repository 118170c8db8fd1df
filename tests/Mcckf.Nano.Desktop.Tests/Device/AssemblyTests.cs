using System.Text.RegularExpressions;
using System.Xml.Linq;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Mcckf.Nano.Desktop.Tests;

/// <summary>What is built for the device holds nothing that nanoCLR lacks, and both board projects build the same thing.</summary>
[TestClass]
public class AssemblyTests
{
    private static readonly Code[] Unsupported =
    [
        Code.Calli, Code.Jmp, Code.Localloc, Code.Cpblk, Code.Initblk, Code.Ckfinite, Code.Arglist, Code.Mkrefany, Code.Refanyval,
            Code.Refanytype,
        Code.Sizeof, Code.Tail, Code.Unaligned, Code.Readonly, Code.Constrained, Code.Endfilter,
    ];

    [TestMethod]
    [DataRow("Mcckf.Nano.Math")]
    [DataRow("Mcckf.Nano")]
    public void TheIlHasNoGenericsAndNothingElseThatNanoClrLacks(string name)
    {
        using ModuleDefinition module = ModuleDefinition.ReadModule(Path.Combine(AppContext.BaseDirectory, "device", name + ".dll"));
        MethodDefinition[] methods = [.. module.GetTypes().SelectMany(type => type.Methods)];
        Instruction[] code = [.. methods.Where(method => method.HasBody).SelectMany(method => method.Body.Instructions)];
        IEnumerable<object> faults =
        [
            .. module.AssemblyReferences.Where(reference => reference.FullName.Split(',')[0] != "Mcckf.Nano.Math"
            && !reference.FullName.StartsWith("mscorlib, Version=1.")),
            .. module.GetTypes().Where(type => type.HasGenericParameters),
            .. methods.Where(method => method.HasGenericParameters),
            .. module.GetTypeReferences().Where(type => type.Name.Contains('`') || type.FullName == "System.Math"),
            .. code.Where(instruction => Unsupported.Contains(instruction.OpCode.Code)),
            .. code.Where(instruction => instruction.Operand is GenericInstanceMethod or MethodReference { DeclaringType: ArrayType }),

            // nanoCLR prints and parses some doubles wrongly.
            .. code.Where(instruction => instruction.Operand is MethodReference { DeclaringType.Name: "Double" or "Single",
            Name: "ToString" or "Parse" or "TryParse" }),
            .. code.Where(instruction => instruction.OpCode == OpCodes.Box && instruction.Operand is TypeReference { Name: "Double" }),
        ];
        Assert.IsGreaterThan(1000, code.Length);
        Assert.AreEqual("", string.Join('\n', faults));
    }

    [TestMethod]
    public void VisualStudiosProjectHasTheSameSourcesAndVersions()
    {
        string folder = Repository.File("hardware/VisualStudio"), project = Path.Combine(folder, "Mcckf.Nano.Esp32.nfproj");
        IEnumerable<string> sources = Directory.GetFiles(Repository.File("hardware"), "*.cs")
            .Concat(((string[])["src/Mcckf.Nano", "src/Mcckf.Nano.Math"])
            .SelectMany(library => Directory.GetFiles(Repository.File(library), "*.cs", SearchOption.AllDirectories)
                .Where(file => Path.GetRelativePath(Repository.File(library), file)
                .Split(Path.DirectorySeparatorChar)[0] is not ("obj" or "bin"))));
        Same(sources, Elements(project, "Compile")
            .Select(item => Path.GetFullPath(Path.Combine(folder, Value(item, "Include").Replace('\\', '/')))));

        var versions = Elements(Repository.File("Directory.Packages.props"), "PackageVersion")
            .ToDictionary(item => Value(item, "Include"), item => Value(item, "Version"));
        string[] packages =
            [.. Elements(Repository.File("hardware/Mcckf.Nano.Esp32.csproj"), "NanoPackage").Select(item => Value(item, "Include"))
            .Append("nanoFramework.CoreLibrary").Select(id => $"{id}.{versions[id]}")];
        Same(packages, Elements(Path.Combine(folder, "packages.config"), "package")
            .Select(item => $"{Value(item, "id")}.{Value(item, "version")}"));
        Same(packages, Elements(project, "HintPath").Select(path => Regex.Split(path.Value, @"\\")[1]));
    }

    private static void Same(IEnumerable<string> expected, IEnumerable<string> actual) =>
        Assert.AreEqual("", string.Join(", ",
            expected.Except(actual).Select(item => "lacks " + item).Concat(actual.Except(expected).Select(item => "has " + item))));

    private static IEnumerable<XElement> Elements(string file, string name) =>
        XDocument.Load(file).Descendants().Where(element => element.Name.LocalName == name);

    private static string Value(XElement element, string attribute) => element.Attribute(attribute).Value;
}
