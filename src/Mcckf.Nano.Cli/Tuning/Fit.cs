using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Mcckf.Nano.Cli.Tuning;

/// <summary>The parameters that the user fixed. The fit finds the others.</summary>
internal readonly record struct Given(double? Noise, double? Drift, double? Frequency);

/// <summary>The most likely parameters of one preset for one channel.</summary>
internal sealed class Fit
{
    /// <summary>An error beyond this many deviations is no part of a normal distribution.</summary>
    public const double Gross = 5;

    private readonly Likelihood _likelihood;
    private readonly Given _given;
    private readonly double _perStep, _leastDrift, _frequency, _cycles, _nyquist;

    public Fit(Series series, Preset preset, double dt, Given given, int patience, CancellationToken interrupt)
    {
        (Series, Preset, _given) = (series, preset, given);
        _likelihood = new Likelihood(series, preset, dt, patience, interrupt);

        // The search is over the logarithms of the noise and of the drift in one period, relative to the rough noise.
        // At the least drift, the filter's memory is as long as the log.
        int order = preset switch { Preset.Velocity => 2, Preset.Acceleration => 3, _ => 1 };
        _perStep = Pow(dt, order);
        _leastDrift = -order * Log(Max(10, series.Count));
        _frequency = preset != Preset.Oscillator ? 0 : given.Frequency ?? Periodogram.Peak(series) / dt;
        _cycles = Max(1, _frequency * dt * series.Values.Length);
        _nyquist = 0.5 / dt;

        // The cost has local minima where the signal's own turns pass for outliers, so a coarse scan comes first.
        double[][] scan = [.. from noise in new[] { 0, -1.5 }
                              from step in Enumerable.Range(0, 13)
                              select new[] { noise, _leastDrift + step * (4 - _leastDrift) / 12, 0 }];
        double[] best = Minimise(_likelihood.Robust, scan.MinBy(point => _likelihood.Robust(At(point)))!, 0.5, 1e-4);
        best = Minimise(_likelihood.Robust, best, 0.2, 1e-5);
        Cost = _likelihood.Robust(At(best));
        if (_likelihood.Errors(At(best)).All(reading => Abs(reading.Error) < Gross))
        {
            best = Minimise(_likelihood.Gaussian, best, 0.1, 1e-13);
        }

        Parameters = At(best);
        Errors = _likelihood.Errors(Parameters);
        NoiseAtBound = given.Noise == null && Parameters.Noise < 1.05 * LeastNoise;
        DriftAtBound = given.Drift == null && best[1] < _leastDrift + 0.1;
    }

    public Series Series { get; }

    public Preset Preset { get; }

    public Parameters Parameters { get; }

    /// <summary>The robust negative log-likelihood, by which presets are compared.</summary>
    public double Cost { get; }

    /// <inheritdoc cref="Likelihood.Errors"/>
    public List<(double Error, bool Rejected)> Errors { get; }

    public bool NoiseAtBound { get; }

    public bool DriftAtBound { get; }

    private double LeastNoise => Max(Series.LeastNoise, 1e-3 * Series.RoughNoise);

    private Parameters At(double[] point) => new(
        _given.Noise ?? Max(LeastNoise, Series.RoughNoise * Exp(Min(point[0], 10))),
        _given.Drift ?? Min(1e60, Series.RoughNoise * Exp(Clamp(point[1], _leastDrift, 15)) / _perStep),
        _given.Frequency ?? Min(0.999 * _nyquist, _frequency * Exp(Clamp(point[2] / _cycles, -1, 1))));

    private double[] Minimise(Func<Parameters, double> cost, double[] start, double step, double tolerance)
    {
        // The simplex does not hand back its best point when it runs out of steps, so that is kept here.
        (double Cost, double[] Point) best = (cost(At(start)), start);
        double origin = best.Cost;
        int free = _frequency > 0 && _given.Frequency == null ? 3 : 2;
        IObjectiveFunction objective = ObjectiveFunction.Value(vector =>
        {
            double[] point = [vector[0], vector[1], free == 3 ? vector[2] : 0];
            double value = cost(At(point));
            best = value < best.Cost ? (value, point) : best;

            // The simplex's tolerance is relative, so it gets costs near a constant, whatever the log's length.
            return double.IsFinite(value) ? value - origin + 1000 : double.MaxValue / 8;
        });
        try
        {
            NelderMeadSimplex.Minimum(objective, CreateVector.Dense(start[..free]), CreateVector.Dense(free, step), tolerance, 200);
        }
        catch (MaximumIterationsException)
        {
            // A rejection that comes and goes makes small steps in the cost, on which a simplex need not settle.
        }

        return best.Point;
    }
}
