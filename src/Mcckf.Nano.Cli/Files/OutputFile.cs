namespace Mcckf.Nano.Cli.Files;

/// <summary>A file that takes the place of an existing one only once it is whole.</summary>
internal sealed class OutputFile : IDisposable
{
    private readonly string _path;

    /// <summary>Opens the file under a name of its own beside the target. A device or a pipe is written directly.</summary>
    /// <param name="path">The target.</param>
    /// <param name="inPlace">Whether a target that does not exist yet grows under its own name, where it can be watched.</param>
    public OutputFile(string path, bool inPlace = false)
    {
        _path = path.Length == 0 ? throw new UserException("an output file needs a name") : Resolve(path);
        if (Directory.Exists(_path) || !Directory.Exists(Path.GetDirectoryName(_path)))
        {
            throw new UserException($"cannot write {path}: {(Directory.Exists(_path) ? "it is a folder" : "its folder does not exist")}");
        }

        bool exists = File.Exists(path);
        if (exists)
        {
            Stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 0);
            if (!Stream.CanSeek || Path.GetDirectoryName(Path.GetFullPath(path)) == "/dev")
            {
                return;
            }

            Stream.Dispose();
        }

        Draft = inPlace && !exists ? _path : $"{_path}.{Path.GetRandomFileName()[..6]}.partial";
        Stream = new FileStream(Draft, FileMode.CreateNew, FileAccess.Write, FileShare.Read, 0);
        if (exists && !OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(Draft, File.GetUnixFileMode(_path));
        }
    }

    public Stream Stream { get; }

    /// <summary>Where the bytes are until <see cref="Commit"/>. <see cref="Dispose"/> deletes it, unless it is set to null.</summary>
    public string? Draft { get; set; }

    /// <summary>Refuses a run that would write over one of its own inputs, or write two outputs to one file.</summary>
    public static void RequireDistinct(IEnumerable<string?> inputs, params string?[] outputs)
    {
        var comparer = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        var used = inputs.Where(path => path is not (null or "" or "-")).Select(path => Resolve(path!)).ToHashSet(comparer);
        if (outputs.FirstOrDefault(path => path is not (null or "") && !used.Add(Resolve(path))) is string clash)
        {
            throw new UserException($"{clash} is already in use in this run, and would be overwritten: choose another name");
        }
    }

    public void Commit()
    {
        Stream.Dispose();
        if (Draft != null && Draft != _path)
        {
            File.Move(Draft, _path, overwrite: true);
        }

        Draft = null;
    }

    public void Dispose()
    {
        Stream.Dispose();
        if (Draft != null)
        {
            File.Delete(Draft);
        }
    }

    // The path with every link in it followed.
    private static string Resolve(string path)
    {
        var file = new FileInfo(path);
        path = file.LinkTarget == null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        return Path.GetDirectoryName(path) is string folder ? Path.Join(Resolve(folder), Path.GetFileName(path)) : path;
    }
}
