namespace Mcckf.Nano
{
    /// <summary>The serial line. Neither reading nor writing may wait.</summary>
    public interface ILink
    {
        /// <summary>
        /// Whether input waits without loss for as long as the firmware is busy, as a pipe's does. Then a sample line's
        /// row waits for the link too. Otherwise it is dropped, so that no sample line is.
        /// </summary>
        bool HoldsInput { get; }

        /// <summary>Reads what has arrived. Returns the count of bytes: 0 if there are none yet, −1 if there never will be.</summary>
        int Read(byte[] buffer, int offset, int count);

        /// <summary>Sends as many of the first <paramref name="count"/> bytes as there is room for, and returns how many.</summary>
        int Write(byte[] buffer, int count);

        /// <summary>Changes the rate, once everything written has been sent.</summary>
        void SetBaud(int baud);

        /// <summary>Idles for at most this long. It may return sooner, and should when input arrives.</summary>
        void Wait(long microseconds);
    }

    /// <summary>
    /// A link that silently drops the bytes that arrive while its receive buffer is full. From these two numbers the firmware
    /// works out where bytes may be missing, and discards that line, which could otherwise pass for a sample.
    /// </summary>
    public interface IBufferedLink : ILink
    {
        /// <summary>The most bytes that can wait to be read.</summary>
        int Capacity { get; }

        /// <summary>The bytes that are waiting now.</summary>
        int Unread { get; }
    }

    /// <summary>A clock that never runs backwards.</summary>
    public interface IClock
    {
        /// <summary>The time since any fixed moment.</summary>
        long Microseconds { get; }
    }

    /// <summary>Two slots of storage, 0 and 1. A power cut may leave anything in the slot that was being written.</summary>
    public interface IStore
    {
        /// <summary>A slot's bytes, or null if it is empty.</summary>
        byte[]? Read(int slot);

        /// <summary>Replaces a slot's bytes, or empties it if they are null.</summary>
        void Write(int slot, byte[]? bytes);
    }

    /// <summary>The pins.</summary>
    public interface IBoard
    {
        /// <summary>Opens a source on pins that its <see cref="IPinRules"/>, or else <see cref="Esp32Pins"/>, has allowed.</summary>
        /// <exception cref="SettingsException">The board has no such source.</exception>
        ISensor Open(Source source, int pin, int trigger);

        /// <summary>Lights the LED that shows a rejected sample, or puts it out.</summary>
        void ShowRejected(bool lit);
    }

    /// <summary>What an <see cref="IBoard"/> adds to say which sources and pins it has.</summary>
    public interface IPinRules
    {
        /// <summary>Checks a source before any pin is touched. A pin that was not given is −1.</summary>
        /// <exception cref="SettingsException">The board lacks the source, or a pin is missing, unsafe or unfit.</exception>
        void Check(Source source, int pin, int trigger);
    }

    /// <summary>What an <see cref="IBoard"/> adds so that the firmware can escape a fault that will not go away.</summary>
    public interface IRebootable
    {
        /// <summary>Restarts the board.</summary>
        void Reboot();
    }

    /// <summary>One open source.</summary>
    public interface ISensor : System.IDisposable
    {
        /// <summary>
        /// The raw reading: ADC counts, the pulses since it was opened, an echo's width in microseconds, or a level of 0
        /// or 1. A reading that fails may be NaN or may throw.
        /// </summary>
        double Read();
    }
}
