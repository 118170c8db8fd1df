namespace Mcckf.Nano
{
    /// <summary>Checks the <c>*HH</c> that ends a line. <see cref="TextBuffer"/> writes it.</summary>
    public static class Checksums
    {
        /// <summary>Whether the line from <paramref name="start"/> up to <paramref name="end"/> ends in its own checksum.</summary>
        public static bool Matches(byte[] line, int start, int end) =>
            end - start >= 3 && line[end - 3] == '*'
                && Hex(line[end - 2]) * 16 + Hex(line[end - 1]) == TextBuffer.Xor(line, start, end - 3);

        private static int Hex(int c) =>
            c >= '0' && c <= '9' ? c - '0' : (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : 256;
    }
}
