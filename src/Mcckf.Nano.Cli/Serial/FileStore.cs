namespace Mcckf.Nano.Cli.Serial;

/// <summary>The virtual device's flash: a file, and while a save is under way a second one beside it.</summary>
internal sealed class FileStore(string path) : IStore
{
    public byte[]? Read(int slot) => File.Exists(Name(slot)) ? File.ReadAllBytes(Name(slot)) : null;

    public void Write(int slot, byte[]? bytes)
    {
        if (bytes == null)
        {
            File.Delete(Name(slot));
            return;
        }

        using var file = new FileStream(Name(slot), FileMode.Create);
        file.Write(bytes);
        file.Flush(flushToDisk: true);
    }

    private string Name(int slot) => slot == 0 ? path : path + ".new";
}
