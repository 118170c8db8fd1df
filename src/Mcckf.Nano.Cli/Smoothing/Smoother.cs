using Mcckf.Nano.Cli.Tuning;

namespace Mcckf.Nano.Cli.Smoothing;

/// <summary>Replaces the forward filter's estimates and weights, for one part of a model, by those that the whole log gives.</summary>
internal sealed class Smoother
{
    // Ranges are linearised again until no state moves by this many deviations, or this many times.
    private const double Settled = 1e-6;
    private const int MostPasses = 20;

    // The squares of larger readings would overflow.
    private const double Absurd = 1e100;

    private readonly Part _part;
    private readonly Samples _samples;
    private readonly Table _readings;
    private readonly Settings _settings;
    private readonly Action<int> _progress;
    private readonly Transition _transition;
    private readonly LinearSmoother _linear;
    private readonly int _patience;

    /// <param name="part">The part.</param>
    /// <param name="samples">The log, after the forward filter.</param>
    /// <param name="settings">The filter's settings.</param>
    /// <param name="progress">Called with each sample that a long pass comes to.</param>
    public Smoother(Part part, Samples samples, Settings settings, Action<int> progress)
    {
        (_part, _samples, _settings, _progress, _readings) = (part, samples, settings, progress, new Table(part.M));
        _patience = (int)(settings.Value("patience") ?? RobustFilter.DefaultPatience);
        for (int k = 0; k < samples.Count; k++)
        {
            for (int c = 0; c < part.M; c++)
            {
                double y = samples.Readings[k][part.Channels[c]];
                _readings[k][c] = Abs(y) < Absurd ? y : double.NaN;
                samples.Weights[k][part.Channels[c]] *= Abs(y) < Absurd ? 1 : 0;
            }
        }

        _transition = new Transition(part, samples, Start());
        _linear = new LinearSmoother(part, samples, _readings, _transition);
    }

    public void Run()
    {
        bool robust = (_settings.Get("filter") ?? "robust") == "robust" && _part.M > 0;
        Solve(robust ? Search() : new Events(_samples.Count));

        // The first search saw the ranges through the forward track, which lags and may have been lost.
        if (robust && !_part.IsLinear)
        {
            Solve(Search());
        }

        Angles.Wrap(_part, _samples);
    }

    private Events Search() =>
        new EventSearch(_part, _samples, _readings, _transition, _patience, _settings.Value("agility") ?? RobustFilter.DefaultAgility).Run(_progress);

    private void Solve(Events events)
    {
        if (_part.Periods.Any(period => period != 0))
        {
            Angles.Unwrap(_part, _samples, _readings, _transition, events);
        }

        // Gauss-Newton, with shorter steps once a pass has moved the track as far as the one before it.
        double moved = _linear.Run(events), share = 1;
        for (int pass = 1; !_part.IsLinear && moved > Settled && pass < MostPasses; pass++)
        {
            _progress(_samples.Count);
            double before = moved;
            moved = _linear.Run(events, share);
            share = moved < before ? share : share / 2;
        }
    }

    // The model's x0 if it comes with a P0. Otherwise a state that gives the median of the first readings, so that the wide
    // start is centred on them, and a wild first reading stands out.
    private double[] Start()
    {
        Model model = _part.Model;
        double[] start = [.. _part.States.Select(state => model.X0?[state] ?? 0)];
        if (model.P0 == null && !_part.IsLinear)
        {
            // Until the forward filter had found a position, its state was no guess at all.
            int found = Enumerable.Range(0, _samples.Count).FirstOrDefault(k => _samples.Weights[k].ContainsAnyExcept(0));
            for (int k = 0; k < found; k++)
            {
                _samples.States[found].CopyTo(_samples.States[k]);
            }

            return [.. _part.States.Select(state => _samples.States[0][state])];
        }

        for (int c = 0; c < _part.M && model.P0 == null; c++)
        {
            double[] h = _part.H[c], along = [.. h.Take(_part.SignalStates).Select((factor, i) => factor * _part.Unknown[i])];
            double[] first = [.. Enumerable.Range(0, _samples.Count).Select(k => _readings[k][c]).Where(double.IsFinite).Take(2 * _patience - 1)];
            if (first.Length > 0 && Dense.Dot(along, h) > 0)
            {
                Dense.Add(start, (first.Order().ElementAt(first.Length / 2) - Dense.Dot(h, start)) / Dense.Dot(along, h), along);
            }
        }

        return start;
    }
}
