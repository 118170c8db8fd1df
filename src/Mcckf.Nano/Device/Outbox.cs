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

        internal void Row(Pipeline pipeline, bool mayWait)
        {
            if (Text.Count > Backlog)
            {
                Drain(mayWait ? Backlog : int.MaxValue);
                if (Text.Count > Backlog)
                {
                    _statistics.Dropped++;
                    return;
                }
            }

            pipeline.WriteRow(Text);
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
                Text.Remove(_link.Write(Text.Data, Text.Count));
                if (Text.Count <= left)
                {
                    return;
                }

                _link.Wait(1000);
            }
        }
    }
}
