using System;

namespace Mcckf.Nano
{
    /// <summary>Reports exceptions on the link, and reboots a board whose link or clock keeps failing.</summary>
    internal sealed class Faults
    {
        private const int RebootAt = 100;

        // Microseconds: between two attempts, and for the last report to leave.
        private const long Pause = 1000, LastPause = 100000;

        /// <summary>The polls in a row that met a fault.</summary>
        internal int InARow;

        private readonly Outbox _outbox;
        private readonly ILink _link;
        private readonly IRebootable? _board;

        internal Faults(Outbox outbox, ILink link, IRebootable? board)
        {
            _outbox = outbox;
            _link = link;
            _board = board;
        }

        internal void Report(Exception error, string outcome)
        {
            try
            {
                _outbox.Error(Commands.Explain(error) + outcome);
            }
            catch (Exception)
            {
                // With no link or no memory, nobody can be told.
            }
        }

        /// <summary>Reports and counts a fault of the link, the clock or the board.</summary>
        internal void Recover(Exception fault)
        {
            bool reboots = ++InARow >= RebootAt && _board != null;
            Report(fault, reboots ? "; rebooting" : "");
            try
            {
                if (reboots)
                {
                    Reboot(_board!);
                }

                _link.Wait(Pause);
            }
            catch (Exception)
            {
                // The next poll meets the fault again, and reports it.
            }
        }

        private void Reboot(IRebootable board)
        {
            try
            {
                _outbox.Drain(int.MaxValue);
                _link.Wait(LastPause);
            }
            finally
            {
                board.Reboot();
            }
        }
    }
}
