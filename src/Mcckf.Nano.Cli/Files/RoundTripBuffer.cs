namespace Mcckf.Nano.Cli.Files;

/// <summary>The firmware's text buffer, where 0 digits means the shortest text that reads back as the same double.</summary>
internal sealed class RoundTripBuffer : TextBuffer
{
    public const int RoundTrip = 0;

    // A settled filter repeats its deviations in every row, and finding a double's shortest text is slow.
    private readonly (double Value, byte[] Text, int Length)[] _recent =
        [.. Enumerable.Range(0, 256).Select(_ => (double.NaN, new byte[NumberRoom], 0))];

    /// <summary>Writes out the text, and empties the buffer.</summary>
    public void MoveTo(Stream stream)
    {
        stream.Write(Bytes, 0, Length);
        Remove(Length);
    }

    protected override void Put(double value, int digits)
    {
        if (digits != RoundTrip)
        {
            base.Put(value, digits);
            return;
        }

        ref (double Value, byte[] Text, int Length) known = ref _recent[(uint)value.GetHashCode() * 2654435761 >> 24];
        if (known.Value != value)
        {
            known.Value = value + 0.0;
            known.Value.TryFormat(known.Text, out known.Length);
        }

        known.Text.AsSpan(0, known.Length).CopyTo(Bytes.AsSpan(Length));
        Length += known.Length;
    }
}
