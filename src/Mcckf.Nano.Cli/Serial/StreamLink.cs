using System.Collections.Concurrent;

namespace Mcckf.Nano.Cli.Serial;

/// <summary>A link that never waits, over streams that do: one thread reads ahead, and another writes behind.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001",
    Justification = "The reader may be blocked in a read until the process ends.")]
internal sealed class StreamLink : ILink
{
    private readonly BlockingCollection<byte[]> _received = new(boundedCapacity: 4096);
    private readonly BlockingCollection<Action> _unsent = new(boundedCapacity: 256);
    private readonly SemaphoreSlim _activity = new(0);
    private readonly Stream _output;
    private readonly Action<int>? _setBaud;
    private readonly CancellationToken _interrupt;
    private readonly Task _writer;
    private ReadOnlyMemory<byte> _unread;

    public StreamLink(Stream input, Stream output, Action<int>? setBaud, CancellationToken interrupt)
    {
        (_output, _setBaud, _interrupt) = (output, setBaud, interrupt);
        Start(() =>
        {
            byte[] buffer = new byte[4096];
            for (int count; (count = input.Read(buffer)) > 0; Signal())
            {
                _received.Add(buffer[..count], CancellationToken.None);
            }
        }).ContinueWith(_ => { _received.CompleteAdding(); Signal(); }, TaskScheduler.Default);
        _writer = Start(() =>
        {
            foreach (Action send in _unsent.GetConsumingEnumerable(CancellationToken.None))
            {
                send();
                Signal();
            }
        });
    }

    public bool HoldsInput => true;

    /// <summary>What broke the link, or null.</summary>
    public Exception? Fault { get; private set; }

    /// <summary>Whether nothing more can be sent, as when the reader of a pipe has gone.</summary>
    public bool OutputClosed => _writer.IsCompleted;

    public int Read(byte[] buffer, int offset, int count)
    {
        if (_unread.IsEmpty && _received.TryTake(out byte[]? next))
        {
            _unread = next;
        }

        count = Min(count, _unread.Length);
        _unread[..count].CopyTo(buffer.AsMemory(offset));
        _unread = _unread[count..];
        return count == 0 && (_received.IsCompleted || _writer.IsCompleted) ? -1 : count;
    }

    public int Write(byte[] buffer, int count)
    {
        byte[] bytes = buffer[..count];
        return _writer.IsCompleted || _interrupt.IsCancellationRequested || _unsent.TryAdd(() => _output.Write(bytes)) ? count : 0;
    }

    public void SetBaud(int baud)
    {
        while (_setBaud != null && !_writer.IsCompleted && !_unsent.TryAdd(() => _setBaud(baud), 100, _interrupt))
        {
        }
    }

    public void Wait(long microseconds) => _activity.Wait((int)((microseconds + 999) / 1000), CancellationToken.None);

    /// <summary>Waits until everything has been sent, for at most this many milliseconds, or a moment after Ctrl-C.</summary>
    public void Finish(double patience = double.PositiveInfinity)
    {
        _unsent.CompleteAdding();
        while (!_writer.Wait(500, CancellationToken.None) && !_interrupt.IsCancellationRequested && (patience -= 500) > 0)
        {
        }
    }

    private void Signal()
    {
        if (_activity.CurrentCount == 0)
        {
            _activity.Release();
        }
    }

    private Task Start(Action pump) => Task.Factory.StartNew(
        () =>
        {
            try
            {
                pump();
            }
            catch (Exception error) when (error is IOException or InvalidOperationException or OperationCanceledException
                or UnauthorizedAccessException or ArgumentException or TimeoutException)
            {
                Fault ??= error;
            }
        },
        CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
