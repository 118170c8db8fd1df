using System.Text.RegularExpressions;

namespace Mcckf.Nano.Desktop.Tests;

/// <summary>The README's commands and the examples work as they are written.</summary>
[TestClass]
public partial class ManualTests
{
    public static IEnumerable<string> Examples => Directory.GetFiles(Repository.File("examples"), "*.model").Select(Path.GetFileName);

    [TestMethod]
    public void TheReadmesCommandsRun()
    {
        using Scratch scratch = WithExamples();
        MatchCollection commands = Command().Matches(File.ReadAllText(Repository.File("README.md")));
        Assert.IsGreaterThan(2, commands.Count);
        foreach (Match command in commands)
        {
            Tool.Start(command.Groups[1].Value, scratch.Folder).Finish().Succeeds().Says(" rows: ");
        }
    }

    [TestMethod]
    [DynamicData(nameof(Examples))]
    public void AnExampleRunsAlikeOnTheDesktopAndTheDevice(string name)
    {
        string path = Repository.File("examples/" + name), text = File.ReadAllText(path);
        var configuration = new Configuration(Settings.Parse(text));
        string Line(double[] y, int k) => (configuration.Timing == Timing.Stamped ? $"{20 * k + k % 3}," : "")
            + string.Join(',', y.Select(v => v + 1).Concat(Enumerable.Repeat(k % 2.0, configuration.Model.Inputs)));
        string log = Tool.Lines(Models.Simulate(configuration.Model, 100, new Noise(1)).Select(Line));
        string[] rows = Tool.Run(["filter", "-", "--model", path, "--set", "digits=7"], FakeDevice.Encode(log)).Succeeds().Lines;
        Assert.HasCount(101, rows);
        CollectionAssert.AreEqual(rows, Tool.Run("device", text + log).Lines.Where(line => !line.StartsWith("# ok")).ToArray());
    }

    [TestMethod]
    public void EveryKeyAndCommandIsInTheManual()
    {
        string manual = File.ReadAllText(Repository.File("docs/settings.md")) + File.ReadAllText(Repository.File("docs/protocol.md"));
        string[] words = [.. Tool.Run("device", "help\n").Output.Split("commands: ")[1].Replace("; keys:", "").Trim().Split(' ')];
        Assert.AreEqual("", string.Join(' ', words.Where(word => !manual.Contains($"`{word}`"))));
    }

    [TestMethod]
    public void EveryLinkLeadsToAFileAndAHeading()
    {
        List<string> broken = [];
        string[] pages = [Repository.File("README.md"), Repository.File("hardware/README.md")];
        foreach (string page in pages.Concat(Directory.GetFiles(Repository.File("docs"), "*.md")))
        {
            foreach (Match link in Regex.Matches(File.ReadAllText(page), @"\]\(([^):#]*)(?:#([^)]*))?\)"))
            {
                string target = link.Groups[1].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value);
                if (!Path.Exists(target) || (link.Groups[2].Success && !Headings(target).Contains(link.Groups[2].Value)))
                {
                    broken.Add(Path.GetFileName(page) + link.Value);
                }
            }
        }

        Assert.AreEqual("", string.Join(' ', broken));

        static IEnumerable<string> Headings(string page) => File.ReadLines(page).Where(line => line.StartsWith('#'))
            .Select(line => Regex.Replace(line.ToLowerInvariant(), @"[^\w -]", "").Trim().Replace(' ', '-'));
    }

    /// <summary>A folder in which the manual's commands find their examples.</summary>
    internal static Scratch WithExamples()
    {
        var scratch = new Scratch();
        Directory.CreateDirectory(scratch["examples"]);
        foreach (string file in Directory.GetFiles(Repository.File("examples")))
        {
            File.Copy(file, scratch["examples/" + Path.GetFileName(file)]);
        }

        return scratch;
    }

    [GeneratedRegex(@"^(?:mcckf|dotnet run --project src/Mcckf.Nano.Cli --) ((?:filter|tune) [^#\n]*)", RegexOptions.Multiline)]
    private static partial Regex Command();
}
