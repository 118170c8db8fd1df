namespace Mcckf.Nano.Cli.Smoothing;

/// <summary>
/// Some states and channels that nothing connects to the rest of a model, such as one axis of a position. Each is smoothed by
/// itself, so an event on one axis leaves the others calm. Its members count states and channels within the part.
/// </summary>
internal sealed class Part
{
    private readonly double[] _state, _gradient;

    private Part(Configuration configuration, int[] states, int[] channels)
    {
        (Model, States, Channels) = (configuration.Model, states, channels);
        (_state, _gradient) = (new double[Model.States], new double[Model.States]);
        SignalStates = states.Count(state => state < Model.SignalStates);
        double[] periods = configuration.Settings.Numbers("wrap") ?? [0];
        Periods = [.. channels.Select(channel => periods[channel % periods.Length])];
        H = [.. channels.Select(channel => states.Select(state => Model.H[channel, state]).ToArray())];
        double[] unknown = new KalmanFilter(Model.WithStart(null, null)).GetVariances(predicted: true);
        Unknown = [.. states.Select(state => unknown[state])];
        Noise = [.. H.Select((h, c) => R(c, c) + Enumerable.Range(SignalStates, N - SignalStates).Sum(i => h[i] * h[i] * Unknown[i]))];
    }

    public Model Model { get; }

    /// <summary>The model's own number for each state.</summary>
    public int[] States { get; }

    /// <summary>The model's own number for each channel.</summary>
    public int[] Channels { get; }

    public int N => States.Length;

    public int M => Channels.Length;

    /// <summary>How many states describe the signal. Those of a sensor's correlated noise follow them.</summary>
    public int SignalStates { get; }

    /// <summary>Each channel's row of H. For ranges it only tells which states are read.</summary>
    public double[][] H { get; }

    /// <summary>Each channel's full turn, or 0 if it reads no angle.</summary>
    public double[] Periods { get; }

    /// <summary>The variance that a filter gives each state when it knows nothing. Their ratios are those of the states' units.</summary>
    public double[] Unknown { get; }

    /// <summary>The variance of each channel's noise, white and correlated together.</summary>
    public double[] Noise { get; }

    public bool IsLinear => Model.Anchors == null;

    public static Part[] Split(Configuration configuration)
    {
        Model model = configuration.Model;
        int n = model.States;
        Matrix f = new(n, n), q = new(n, n);
        model.Discretise(double.NaN, f, q, null);

        // The states and then the channels each start in a group of their own. Any entry that is not zero joins two groups.
        int[] groups = [.. Enumerable.Range(0, n + model.Channels)];
        (Matrix, int, int)[] blocks = [(f, 0, 0), (q, 0, 0), (model.P0 ?? f, 0, 0), (model.H, n, 0), (model.R, n, n)];
        foreach ((Matrix links, int top, int left) in blocks)
        {
            for (int k = 0; k < links.Rows * links.Columns; k++)
            {
                (int i, int j) = DivRem(k, links.Columns);
                groups.AsSpan().Replace(groups[top + i], links[i, j] == 0 ? groups[top + i] : groups[left + j]);
            }
        }

        return [.. Enumerable.Range(0, groups.Length).GroupBy(node => groups[node]).Where(group => group.First() < n).Select(group =>
            new Part(configuration, [.. group.Where(node => node < n)], [.. group.Where(node => node >= n).Select(node => node - n)]))];
    }

    public double R(int c, int other) => Model.R[Channels[c], Channels[other]];

    /// <summary>The one state of the signal that a channel reads, or −1 if it reads several or none.</summary>
    public int SoleState(int c) => Enumerable.Range(0, SignalStates).Where(i => H[c][i] != 0).ToArray() is [int only] ? only : -1;

    /// <summary>A difference of two readings, the short way round for an angle.</summary>
    public double Shorten(int c, double difference) => Periods[c] == 0 ? difference : IEEERemainder(difference, Periods[c]);

    /// <summary>Writes h, and returns d, such that a channel reads h x + d near a state of the whole model.</summary>
    public double Linearise(int c, ReadOnlySpan<double> near, Span<double> h)
    {
        if (IsLinear)
        {
            H[c].CopyTo(h);
            return 0;
        }

        near.CopyTo(_state);
        double offset = Model.Expect(Channels[c], _state, _gradient);
        for (int i = 0; i < N; i++)
        {
            h[i] = _gradient[States[i]];
            offset -= h[i] * near[States[i]];
        }

        return offset;
    }

    /// <summary>A reading less what a state of the whole model gives for it. It writes h.</summary>
    public double Residual(int c, double reading, ReadOnlySpan<double> state, Span<double> h)
    {
        double residual = reading - Linearise(c, state, h);
        for (int i = 0; i < N; i++)
        {
            residual -= h[i] * state[States[i]];
        }

        return Shorten(c, residual);
    }

    /// <summary>Copies this part's rows and columns of an n×n matrix of the whole model.</summary>
    public void Pick(Matrix whole, double[] own)
    {
        for (int i = 0, at = 0; i < N; i++)
        {
            foreach (int column in States)
            {
                own[at++] = whole[States[i], column];
            }
        }
    }
}
