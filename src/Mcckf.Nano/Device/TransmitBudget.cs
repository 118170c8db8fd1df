namespace Mcckf.Nano
{
    /// <summary>
    /// Works out from the clock how much room a UART's transmit queue has. nanoFramework does not tell, and a write that
    /// does not fit blocks, which would cost a measurement.
    /// </summary>
    public sealed class TransmitBudget
    {
        private readonly IClock _clock;
        private readonly int _capacity;
        private long _emptyAt;

        /// <summary>Creates the budget for a queue of <paramref name="capacity"/> bytes.</summary>
        public TransmitBudget(IClock clock, int capacity)
        {
            _clock = clock;
            _capacity = capacity;
        }

        /// <summary>Microseconds until everything taken has been sent.</summary>
        public long Backlog => _emptyAt - _clock.Microseconds is long left && left > 0 ? left : 0;

        /// <summary>Takes room for as many of <paramref name="count"/> bytes as fit, at ten bits each, and returns how many.</summary>
        public int Take(int count, int baud)
        {
            long now = _clock.Microseconds, start = _emptyAt > now ? _emptyAt : now;
            int room = _capacity - (int)(((start - now) * baud + 9999999) / 10000000);
            count = room < 0 ? 0 : count < room ? count : room;
            _emptyAt = start + (count * 10000000L + baud - 1) / baud;
            return count;
        }
    }
}
