using System;

namespace Mcckf.Nano
{
    /// <summary>Cuts the bytes from a link into lines that end in LF, CR or CRLF, however they arrive.</summary>
    internal sealed class LineReader
    {
        internal const int MaxLine = 2048;

        /// <summary>The current line is Bytes[Start] up to Bytes[End], which is its terminator.</summary>
        internal readonly byte[] Bytes = new byte[MaxLine + 2];
        internal int Start, End = -1;

        /// <summary>Whether the current line was too long, in which case only its tail is there.</summary>
        internal bool Overflowed;
        internal bool Closed;

        private readonly ILink _link;
        private int _scanned, _count;
        private bool _overflowing;

        internal LineReader(ILink link) => _link = link;

        /// <summary>Reads from the link once. Call it when <see cref="Next"/> has no line. Returns whether anything came.</summary>
        internal bool Fill()
        {
            int used = End + 1;
            if (_count - used > MaxLine)
            {
                // The last byte stays, so that the line's end is seen even if the input ends here.
                _overflowing = true;
                used = _count - 1;
            }

            _scanned = _count -= used;
            End = -1;
            if (used > 0 && _count > 0)
            {
                Array.Copy(Bytes, used, Bytes, 0, _count);
            }

            int read = Closed ? 0 : _link.Read(Bytes, _count, MaxLine + 1 - _count);
            if (read < 0)
            {
                Closed = true;
                Bytes[_count] = (byte)'\n';
                read = 1;
            }

            _count += read;
            return read > 0;
        }

        /// <summary>Moves to the next line that is not empty, if all of it has arrived.</summary>
        internal bool Next()
        {
            byte[] bytes = Bytes;
            bytes[_count] = 0;
            for (int at = _scanned; ; at++)
            {
                // The zero after the last byte stops this loop too.
                while (bytes[at] > '\r')
                {
                    at++;
                }

                if (at == _count)
                {
                    _scanned = at;
                    return false;
                }

                if (bytes[at] == '\n' || bytes[at] == '\r')
                {
                    Start = End + 1;
                    End = at;
                    if (at > Start)
                    {
                        _scanned = at + 1;
                        Overflowed = _overflowing;
                        _overflowing = false;
                        return true;
                    }
                }
            }
        }
    }
}
