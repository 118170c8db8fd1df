namespace Mcckf.Nano
{
    /// <summary>What a received line holds, once its byte-order mark, its checksum and its comment are set aside.</summary>
    internal sealed class Line
    {
        internal int Start, End;
        internal bool IsEmpty, HasChecksum;

        /// <summary>Why the line cannot be read, or null.</summary>
        internal string? Fault;

        internal void Examine(LineReader lines)
        {
            byte[] text = lines.Bytes;
            int start = lines.Start, end = lines.End;
            if (end - start >= 3 && text[start] == 0xEF && text[start + 1] == 0xBB && text[start + 2] == 0xBF)
            {
                start += 3;
            }

            // A checksum that is right is accepted even while they are off, so a sender need not know which they are.
            HasChecksum = Checksums.Matches(text, start, end);
            end -= HasChecksum ? 3 : 0;
            Fault = lines.Fault;
            IsEmpty = Fault == null;
            for (End = Start = start; End < end && text[End] != '#'; End++)
            {
                int c = text[End];
                IsEmpty &= c == ' ' || c == '\t';
                if ((c < ' ' && c != '\t') || c > '~')
                {
                    Fault ??= "the line holds bytes that are not text: check the baud rate and the wiring";
                }
            }
        }
    }
}
