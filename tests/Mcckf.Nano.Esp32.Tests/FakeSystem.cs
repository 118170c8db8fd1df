// The drivers find these in their own namespace before the real classes of the same names.
namespace Mcckf.Nano.Esp32
{
    internal static class Console
    {
        public static void WriteLine(string text) => Write(text + "\n");

        public static void Write(string text)
        {
            Rig rig = Rig.Call("Console");
            rig.Console += text;
            rig.LongestConsoleWrite = text.Length > rig.LongestConsoleWrite ? text.Length : rig.LongestConsoleWrite;
        }
    }

    internal static class Thread
    {
        public static void Sleep(int milliseconds)
        {
            Rig rig = Rig.Current;
            rig.Now += milliseconds == 0 ? 2000 : (milliseconds + 9) / 10 * 10000;
            if (rig.Now > rig.Deadline)
            {
                rig.Deadline = long.MaxValue;
                throw new System.InvalidOperationException("the test is over");
            }
        }
    }

    internal sealed class Encoding
    {
        public static readonly Encoding UTF8 = new();

        public string GetString(byte[] bytes, int offset, int count) => TextBuffer.Decode(bytes, offset, offset + count);

        public byte[] GetBytes(string text) => FakeDevice.Encode(text);
    }

    internal static class File
    {
        public static bool Exists(string name) => ReadAllBytes(name) != null;

        public static byte[] ReadAllBytes(string name) => Rig.Current.Files[Slot(name)];

        public static void WriteAllBytes(string name, byte[] bytes) => Rig.Current.Files[Slot(name)] = bytes;

        public static void Delete(string name) => WriteAllBytes(name, null);

        // Boards hold their settings under these names.
        private static int Slot(string name) => name switch { @"I:\mcckf0.txt" => 0, @"I:\mcckf1.txt" => 1, _ => -1 };
    }
}

// The drivers import it, and nanoFramework's mscorlib has nothing in it.
namespace System.Text
{
}
