using System.Diagnostics;
using System.Text;
using Mcckf.Nano.Cli;

namespace Mcckf.Nano.Desktop.Tests;

/// <summary>What a run of a program gave.</summary>
internal sealed record Result(int Code, string Output, string Messages)
{
    public string[] Lines => Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public Result Succeeds()
    {
        Assert.AreEqual(0, Code, Messages + (Output.Length < 5000 ? Output : ""));
        return this;
    }

    public Result Says(params string[] parts)
    {
        Array.ForEach(parts, part => Assert.Contains(part, Messages));
        return this;
    }

    public void Fails(params string[] parts) => Assert.AreEqual(1, Says(["error: ", .. parts]).Code);

    /// <summary>A column of the CSV output, with NaN for an empty cell.</summary>
    public double[] Column(string name)
    {
        string[][] rows = [.. Succeeds().Lines.Where(line => line[0] != '#').Select(line => line.Split(','))];
        return [.. rows.Skip(1).Select(row => row[Array.IndexOf(rows[0], name)] is { Length: > 0 } cell ? double.Parse(cell) : double.NaN)];
    }

    /// <summary>A key's value in the model file that was printed.</summary>
    public double Setting(string key) => double.Parse(Settings.Parse(Succeeds().Output).Get(key));
}

/// <summary>Runs <c>mcckf</c>, in this process or in its own. Arguments are split at spaces.</summary>
internal static class Tool
{
    /// <summary>A model, so that a test of reading does not wait for tuning.</summary>
    public const string Level = "--set model=level --set noise=1 --set drift=0.1";

    public static Result Run(string arguments, string input = "") => Run(arguments, Encoding.UTF8.GetBytes(input));

    public static Result Run(string arguments, byte[] input) => Run(arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries), input);

    public static Result Run(string[] arguments, byte[] input = null)
    {
        using MemoryStream output = new();
        using StringWriter messages = new();
        int code = Program.Run(arguments,
            new Terminal(new MemoryStream(input ?? []), output, messages, interactive: false, CancellationToken.None));
        return new Result(code, Encoding.UTF8.GetString(output.ToArray()), messages.ToString());
    }

    public static Process Start(string arguments, string folder) =>
        Start("dotnet", $"\"{typeof(Program).Assembly.Location}\" {arguments}", folder);

    public static Process Start(string program, string arguments, string folder) => Process.Start(new ProcessStartInfo(program, arguments)
    {
        WorkingDirectory = folder,
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
    });

    /// <summary>Runs a line of <c>sh</c>, in which <c>mcckf</c> is the tool.</summary>
    public static Result Shell(string line, string folder) =>
        Start("sh", $"-c \"mcckf() {{ dotnet '{typeof(Program).Assembly.Location}' $@; }}; {line}\"", folder).Finish();

    public static Result Finish(this Process process)
    {
        Task<string> output = process.StandardOutput.ReadToEndAsync(), messages = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(3)))
        {
            process.Kill(entireProcessTree: true);
        }

        return new Result(process.ExitCode, output.Result, messages.Result);
    }

    public static bool IsOnPath(string program) =>
        Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator).Any(folder => File.Exists(Path.Combine(folder, program)));

    public static string Lines(IEnumerable<object> lines) => string.Concat(lines.Select(line => $"{line}\n"));

    public static string Lines(IEnumerable<double> values) => Lines(values.Cast<object>());
}

/// <summary>A folder for one test's files.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("mcckf").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
