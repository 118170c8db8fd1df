namespace Mcckf.Nano.Cli.Serial;

/// <summary>The virtual device's flash: a file, and while a save is under way a second one beside it.</summary>
internal sealed class FileStore : IStore
{
    private readonly string _path;

    /// <exception cref="UserException">The file cannot be a store, or a save would destroy something else.</exception>
    public FileStore(string path)
    {
        _path = path.Length > 0 ? path : throw new UserException("--store needs a file's name");
        if (Directory.Exists(path) || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
        {
            throw new UserException($"--store {path}: {(Directory.Exists(path) ? "it is a folder" : "its folder does not exist")}");
        }

        RequireStore(0);
        RequireStore(1);
    }

    private static ReadOnlySpan<byte> Title => "# mcckf store "u8;

    public byte[]? Read(int slot) => File.Exists(Name(slot)) && File.ReadAllBytes(Name(slot)) is [_, ..] bytes ? bytes : null;

    public void Write(int slot, byte[]? bytes)
    {
        try
        {
            // Another file may have taken the name since the start.
            RequireStore(0);
            RequireStore(1);
            if (bytes == null)
            {
                File.Delete(Name(slot));
                return;
            }

            using var file = new FileStream(Name(slot), FileMode.Create);
            file.Write(bytes);
            file.Flush(flushToDisk: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or UserException)
        {
            throw new SettingsException(null, "the settings were not saved: " + error.Message);
        }
    }

    // A save that was cut short leaves the start of a store, and a crash may pad that with zeros.
    private void RequireStore(int slot)
    {
        if (File.Exists(Name(slot)))
        {
            using FileStream file = File.OpenRead(Name(slot));
            Span<byte> start = stackalloc byte[Title.Length];
            start = start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)].TrimEnd((byte)0);
            if (!Title.StartsWith(start) || (start.IsEmpty && !Read(slot).AsSpan().TrimEnd((byte)0).IsEmpty))
            {
                throw new UserException(
                    $"{Name(slot)} is not a store, and save would overwrite it: give --store another name. A model file goes with --model");
            }
        }
    }

    private string Name(int slot) => slot == 0 ? _path : _path + ".new";
}
