namespace Mcckf.Nano.Cli.Smoothing;

/// <summary>The hypotheses that are still worth following. Of those that are in the same situation, only the likeliest is kept.</summary>
internal sealed class Beam(int n, int m)
{
    // A hypothesis is dropped when it is e^Width times less likely than the best, or when Most others are likelier.
    private const double Width = 25;
    private const int Most = 64;

    // The levels of all channels' noises are told apart by their remainder by this prime.
    private const int NoiseKinds = 31;

    private readonly Stack<Hypothesis> _spare = [];
    private readonly int[] _places = new int[NoiseKinds * Levels.Drifts * 8 * 16];
    private readonly List<Hypothesis> _next = [];
    private double _least = double.PositiveInfinity;

    public List<Hypothesis> Members { get; } = [new Hypothesis(n, m)];

    public Hypothesis Copy(Hypothesis source) => (_spare.TryPop(out Hypothesis? spare) ? spare : new Hypothesis(n, m)).Become(source);

    public void Discard(Hypothesis hypothesis) => _spare.Push(hypothesis);

    /// <summary>Whether a hypothesis with this cost could be among the next members.</summary>
    public bool HasRoomFor(double cost) => cost < _least + Width;

    /// <summary>Proposes one of the next members. Returns false if it is dropped at once.</summary>
    public bool Offer(Hypothesis hypothesis)
    {
        ref int place = ref _places[Situation(hypothesis)];
        if (!HasRoomFor(hypothesis.Cost) || (place > 0 && _next[place - 1].Cost <= hypothesis.Cost))
        {
            Discard(hypothesis);
            return false;
        }

        _least = Min(_least, hypothesis.Cost);
        if (place > 0)
        {
            Discard(_next[place - 1]);
            _next[place - 1] = hypothesis;
            return true;
        }

        _next.Add(hypothesis);
        place = _next.Count;
        return true;
    }

    /// <summary>Replaces the members by the best of those that were offered, with the likeliest first and at a cost of 0.</summary>
    public void Advance()
    {
        if (_next.Count > Most)
        {
            _next.Sort((a, b) => a.Cost.CompareTo(b.Cost));
        }

        Members.Clear();
        foreach (Hypothesis hypothesis in _next)
        {
            _places[Situation(hypothesis)] = 0;
            hypothesis.Cost -= _least;
            if (hypothesis.Cost >= Width || Members.Count == Most)
            {
                Discard(hypothesis);
                continue;
            }

            Members.Insert(hypothesis.Cost == 0 ? 0 : Members.Count, hypothesis);
        }

        _next.Clear();
        _least = double.PositiveInfinity;
    }

    // The levels, which of the last three readings were rejected, and the kind and rough age of a recent jump. A small
    // jump needs many readings to prove itself, and would lose to "no jump" if the two met earlier.
    private static int Situation(Hypothesis hypothesis)
    {
        (_, bool whole, int age) = hypothesis.LastJump;
        int jump = age >= 127 ? 7 : int.Log2(age + 1) + (whole ? 8 : 0);
        int levels = (int)((ulong)hypothesis.Levels.Noises % NoiseKinds) * Levels.Drifts + hypothesis.Levels.Drift;
        return (levels * 8 + (hypothesis.Recent & 7)) * 16 + jump;
    }
}
