namespace Mcckf.Nano.Cli.Files;

/// <summary>An output whose reader may leave early, as <c>head</c> does. What is written after that is dropped.</summary>
internal sealed class ClosablePipe(Stream pipe) : Stream
{
    private const int BrokenPipe = 32;

    private bool _closed;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => Length; set => throw new NotSupportedException(); }

    /// <summary>Whether the error says that nothing reads the output any more.</summary>
    public static bool IsClosed(IOException error) => error.HResult == BrokenPipe;

    public override void Write(byte[] buffer, int offset, int count)
    {
        try
        {
            if (!_closed)
            {
                pipe.Write(buffer, offset, count);
            }
        }
        catch (IOException error) when (IsClosed(error))
        {
            _closed = true;
        }
    }

    public override void Flush() => pipe.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
