using Microsoft.Win32.SafeHandles;

namespace Mcckf.Nano.Cli.Files;

/// <summary>A file that takes the place of an existing one only once it is whole.</summary>
internal sealed class OutputFile : IDisposable
{
    private readonly string _path;
    private bool _wasEmpty;

    /// <summary>Opens the file under a name of its own beside the target. A device, a pipe or an empty file is written directly.</summary>
    /// <param name="path">The target.</param>
    /// <param name="inPlace">Whether a target that does not exist yet grows under its own name, where it can be watched.</param>
    public OutputFile(string path, bool inPlace = false)
    {
        _path = path.Length == 0 ? throw new UserException("an output file needs a name") : Resolve(path);
        if (Directory.Exists(_path) || !Directory.Exists(Path.GetDirectoryName(_path)))
        {
            throw new UserException($"cannot write {path}: {(Directory.Exists(_path) ? "it is a folder" : "its folder does not exist")}");
        }

        // Only a regular file has a length, so a device is never replaced, wherever it stands and whatever links to it.
        bool exists = File.Exists(path) && (File.Exists(_path) || _path.StartsWith("/proc/"));
        if (exists)
        {
            Stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 0);
            if (!Stream.CanSeek || Stream.Length == 0 || IsDescriptor(path))
            {
                _wasEmpty = Stream.CanSeek && Stream.Seek(0, SeekOrigin.End) == 0 && !inPlace;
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
        if (outputs.FirstOrDefault(path => path is not (null or "")
            && (!used.Add(Resolve(path)) || (inputs.Contains("-") && IsStandardInput(path)))) is string clash)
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

        (Draft, _wasEmpty) = (null, false);
    }

    public void Dispose()
    {
        if (_wasEmpty && Stream is { CanSeek: true, Length: > 0 })
        {
            Stream.SetLength(0);
        }

        Stream.Dispose();
        if (Draft != null)
        {
            File.Delete(Draft);
        }
    }

    // Such as /dev/stdout, which the shell may have opened on a file in order to append to it.
    private static bool IsDescriptor(string path) =>
        Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd" or "/proc/self/fd";

    // Linux names the file behind standard input. On macOS its times must do, and Windows keeps it locked.
    private static bool IsStandardInput(string path)
    {
        if (OperatingSystem.IsLinux())
        {
            return Resolve("/proc/self/fd/0") == Resolve(path);
        }

        using var input = new SafeFileHandle(0, ownsHandle: false);
        return !OperatingSystem.IsWindows() && File.Exists(path)
            && File.GetLastWriteTimeUtc(input) == File.GetLastWriteTimeUtc(Resolve(path))
            && File.GetCreationTimeUtc(input) == File.GetCreationTimeUtc(Resolve(path));
    }

    // The path with every link in it followed.
    private static string Resolve(string path)
    {
        var file = new FileInfo(path);
        path = file.LinkTarget == null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        return Path.GetDirectoryName(path) is string folder ? Path.Join(Resolve(folder), Path.GetFileName(path)) : path;
    }
}
