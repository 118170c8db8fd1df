namespace Mcckf.Nano
{
    /// <summary>Text on its way to the link. Replies always get through; a row is dropped when too much is waiting.</summary>
    internal sealed class Outbox
    {
        /// <summary>A row is written only while at most this many bytes are waiting.</summary>
        internal const int Backlog = 512;

        internal readonly TextBuffer Text = new();

        private readonly ILink _link;
        private readonly Statistics _statistics;

        internal Outbox(ILink link, Statistics statistics)
        {
            _link = link;
            _statistics = statistics;
        }

        /// <summary>Sends what it can of a backlog. Returns false, and counts a dropped row, if too much is still waiting.</summary>
        internal bool MakeRoom(bool mayWait)
        {
            Drain(mayWait ? Backlog : int.MaxValue);
            _statistics.Dropped += Text.Count > Backlog ? 1 : 0;
            return Text.Count <= Backlog;
        }

        internal void Line(string line)
        {
            Text.Abandon();
            if (Text.Count > Backlog)
            {
                Drain(Backlog);
            }

            Text.AppendLine(line);
        }

        internal void Ok(string what) => Line("# ok " + what);

        internal void Error(string cause)
        {
            _statistics.Errors++;
            Line("# error: " + cause);
        }

        /// <summary>Sends what the link has room for, and keeps at it until at most <paramref name="left"/> bytes are waiting.</summary>
        internal void Drain(int left)
        {
            while (Text.Count > 0)
            {
                try
                {
                    Text.Remove(_link.Write(Text.Data, Text.Count));
                }
                catch (System.Exception)
                {
                    Discard();
                    throw;
                }

                if (Text.Count <= left)
                {
                    return;
                }

                _link.Wait(1000);
            }
        }

        // A write that failed may have sent part of a row. Sending it again would join the two parts into wrong numbers.
        // The error that comes next spoils the part.
        private void Discard()
        {
            for (int i = 0; i < Text.Count; i++)
            {
                _statistics.Dropped += Text.Data[i] == '\n' ? 1 : 0;
            }

            Text.Remove(Text.Count);
        }
    }
}
