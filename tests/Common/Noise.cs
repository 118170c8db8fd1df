namespace Mcckf.Nano.Testing;

/// <summary>Seeded noise that is the same on every runtime, which <c>System.Random</c>'s is not.</summary>
internal sealed class Noise(int seed)
{
    private long _state = 1 + seed * 7919L % 2147483646;

    /// <summary>Uniform on (0, 1), by Park and Miller's generator.</summary>
    public double Uniform() => (_state = _state * 48271 % 2147483647) / 2147483647.0;

    /// <summary>Nearly normal, with mean 0 and deviation 1.</summary>
    public double Normal() => (Uniform() + Uniform() + Uniform() + Uniform() + Uniform() + Uniform() - 3) * 1.4142135623730951;

    /// <summary>With the given chance a spike of ±10 to 100, and otherwise 0.</summary>
    public double Spike(double chance) => Uniform() < chance ? (Uniform() < 0.5 ? -1 : 1) * (10 + 90 * Uniform()) : 0;
}
