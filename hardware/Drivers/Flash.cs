using System.IO;

namespace Mcckf.Nano.Esp32
{
    /// <summary>Two files on the internal drive, which survives a restart and a new deployment.</summary>
    internal sealed class Flash : IStore
    {
        public byte[]? Read(int slot) => File.Exists(Name(slot)) ? File.ReadAllBytes(Name(slot)) : null;

        public void Write(int slot, byte[]? bytes)
        {
            if (bytes == null)
            {
                File.Delete(Name(slot));
            }
            else
            {
                File.WriteAllBytes(Name(slot), bytes);
            }
        }

        private static string Name(int slot) => @"I:\mcckf" + slot + ".txt";
    }
}
