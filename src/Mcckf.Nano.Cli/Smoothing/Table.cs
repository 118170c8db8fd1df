namespace Mcckf.Nano.Cli.Smoothing;

/// <summary>Rows of numbers that start as zeros. It grows in blocks, so a long log is never copied.</summary>
internal sealed class Table(int width)
{
    private const int BlockRows = 1024;

    private readonly List<double[]> _blocks = [];

    public Span<double> this[int row]
    {
        get
        {
            while (_blocks.Count <= row / BlockRows)
            {
                _blocks.Add(new double[BlockRows * width]);
            }

            return _blocks[row / BlockRows].AsSpan(row % BlockRows * width, width);
        }
    }
}
