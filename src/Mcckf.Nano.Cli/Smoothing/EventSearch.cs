namespace Mcckf.Nano.Cli.Smoothing;

/// <summary>
/// Finds the likeliest account of a log: which readings are outliers, where the signal jumped, and where its drift was raised.
/// Rival accounts run side by side, each with a Kalman filter, until later readings have settled between them.
/// </summary>
internal sealed class EventSearch
{
    // The chances, at each sample, of a jump; of a jump that goes on where one has just been; of a change to one given level of
    // drift from calm, and during an event; and of an event's end.
    private const double JumpChance = 1e-3, OnwardChance = 0.1, OnsetChance = 1e-4, ChangeChance = 5e-3, EndChance = 2e-2;

    // The chance that a sensor turns noisier than its model.
    private const double NoisyChance = 1e-7;

    // In a fast event, the chance that a reading errs on the same side as the one before. A signal goes on; wild readings zigzag.
    private const double SameSide = 0.7;

    // One level of drift, and of a noise's variance, over the level below it.
    private const double LevelRatio = 4;

    private readonly Part _part;
    private readonly Samples _samples;
    private readonly Table _readings;
    private readonly Transition _transition;
    private readonly int _patience;
    private readonly double[] _factors, _white, _y;
    private readonly double[][] _h;
    private readonly OutlierSizes _outliers;
    private readonly Beam _beam;

    public EventSearch(Part part, Samples samples, Table readings, Transition transition, int patience, double agility)
    {
        (_part, _samples, _readings, _transition, _patience) = (part, samples, readings, transition, patience);
        (_y, _h, _beam) = (new double[part.M], [.. part.H.Select(h => h.ToArray())], new Beam(part.N, part.M));

        // The search takes one channel at a time. Independent noises of these sizes are at least as large as correlated ones.
        _white = [.. Enumerable.Range(0, part.M).Select(c =>
            Enumerable.Range(0, part.M).Sum(other => Abs(part.R(c, other)) * Sqrt(part.R(c, c) / part.R(other, other))))];
        _outliers = new OutlierSizes(part, samples, readings);
        double highest = Clamp(LargestMove() / Reach(), 1, agility);
        int steps = (int)Min(Ceiling(Log(highest, LevelRatio)), Levels.Drifts - 1);
        _factors = [1, .. Enumerable.Range(1, steps).Select(level => Pow(highest, (double)level / steps))];
    }

    /// <summary>Runs the search, once. It sets each reading's weight to 0 or 1.</summary>
    public Events Run(Action<int> progress)
    {
        double[] scratch = new double[_part.N * (_part.N + 1)];
        double unseen = 0;
        for (int k = 0; k < _samples.Count; k++)
        {
            progress(k);
            _transition.Load(k);
            foreach (Hypothesis hypothesis in _beam.Members)
            {
                Dense.Propagate(hypothesis.X, hypothesis.P, _transition.F, _transition.Push, scratch);
            }

            unseen += _samples.Intervals[k].Periods;
            bool any = Load(k);
            if (any && k > 0)
            {
                Branch(Log(Clamp(unseen, 1, 100)));
            }

            foreach (Hypothesis hypothesis in _beam.Members)
            {
                _transition.AddNoise(hypothesis.P, _factors[hypothesis.Levels.Drift]);
            }

            if (any)
            {
                for (int c = 0; c < _y.Length; c++)
                {
                    Measure(k, c);
                }

                _beam.Members.ForEach(hypothesis => hypothesis.Commit(k));
                unseen = 0;
            }
        }

        // A jump that the log ends too soon to confirm is a burst.
        return Apply(_beam.Members.MinBy(end => (end.LastJump is { Size: not 0, Age: int age } && age < _patience, end.Cost))!.Decisions);
    }

    // The largest move from one reading to the next, in noises.
    private double LargestMove()
    {
        double largest = 0;
        for (int c = 0; c < _part.M; c++)
        {
            double last = double.NaN;
            for (int k = 0; k < _samples.Count; k++)
            {
                largest = double.MaxNumber(largest, Abs(_part.Shorten(c, _readings[k][c] - last)) / Sqrt(_part.Noise[c]));
                last = double.IsNaN(_readings[k][c]) ? last : _readings[k][c];
            }
        }

        return Min(largest, 1e7);
    }

    // How far the model's own drift moves a reading, in noises, by the time that it has reached every state.
    private double Reach()
    {
        var probe = new Hypothesis(_part.N, 0);
        _transition.Load(new Interval(Min(_part.SignalStates, 1 + _part.SignalStates / 2)));
        _transition.AddNoise(probe.P, 1);
        double reach = _part.H.Select((h, c) => probe.Spread([.. h.Select((v, i) => i < _part.SignalStates ? v : 0)]) / _part.Noise[c]).Max();
        return reach > 0 ? Sqrt(reach) : double.PositiveInfinity;
    }

    // Sets each channel's h and y, so that it reads y = h x. Returns whether any has a reading.
    private bool Load(int k)
    {
        bool any = false;
        for (int c = 0; c < _y.Length; c++)
        {
            _y[c] = _readings[k][c] is double y and not double.NaN ? y - _part.Linearise(c, _samples.States[k], _h[c]) : double.NaN;
            any |= !double.IsNaN(_y[c]);
        }

        return any;
    }

    private double Innovation(Hypothesis hypothesis, int c) => _part.Shorten(c, _y[c] - Dense.Dot(_h[c], hypothesis.X));

    // Something new starts from the best hypothesis, and from the best that believed the last reading. After a gap it is likelier.
    private void Branch(double gapBonus)
    {
        Hypothesis best = _beam.Members[0];
        Hypothesis? believer = null;
        foreach (Hypothesis hypothesis in _beam.Members)
        {
            believer = (hypothesis.Recent & 1) == 0 && !(believer?.Cost <= hypothesis.Cost) ? hypothesis : believer;
        }

        foreach (Hypothesis parent in believer == null || believer == best ? [best] : (ReadOnlySpan<Hypothesis>)[best, believer])
        {
            ProposeJumps(parent, gapBonus);
            for (int level = 0; level < _factors.Length; level++)
            {
                Change(parent, parent.Levels with { Drift = level }, parent.Levels.Drift == 0 ? OnsetChance : level == 0 ? EndChance : ChangeChance);
            }

            ProposeNoises(parent);
        }
    }

    private void ProposeNoises(Hypothesis parent)
    {
        for (int c = 0; c < _y.Length; c++)
        {
            double e = Innovation(parent, c), excess = e * e / _part.Noise[c];
            int now = parent.Levels.Noise(c), fitting = excess > 4 ? (int)Round(Log(excess, LevelRatio)) : 0;
            if (now > 0 && !double.IsNaN(e))
            {
                Change(parent, parent.Levels.WithNoise(c, 0), EndChance);
                Change(parent, parent.Levels.WithNoise(c, now - 1), ChangeChance);
                Change(parent, parent.Levels.WithNoise(c, now + 1), ChangeChance);
            }
            else if (fitting > 0)
            {
                Change(parent, parent.Levels.WithNoise(c, fitting) with { Drift = 0 }, NoisyChance);
                Change(parent, parent.Levels.WithNoise(c, fitting - 1), NoisyChance);
            }
        }
    }

    private void Change(Hypothesis parent, Levels levels, double chance)
    {
        if (levels != parent.Levels)
        {
            Spawn(parent, -Log(chance)).Levels = levels;
        }
    }

    // The variance that a level of noise adds to a channel's own.
    private double ExtraNoise(Levels levels, int c) => ((1L << 2 * levels.Noise(c)) - 1) * _part.Noise[c];

    // A jump frees the states that the surprised channels read, or every state of the signal, each by about the jump's size.
    private void ProposeJumps(Hypothesis parent, double gapBonus)
    {
        double[]? read = null;
        double size = 0, share = 0;
        for (int c = 0; c < _y.Length; c++)
        {
            double e = Innovation(parent, c);
            if (e * e > 2 * (parent.Spread(_h[c]) + _part.Noise[c] + ExtraNoise(parent.Levels, c)))
            {
                double unknown = 0;
                for (int i = 0; i < _part.SignalStates; i++)
                {
                    unknown += _h[c][i] * _h[c][i] * _part.Unknown[i];
                }

                double own = unknown > 0 ? Max(e * e, 9 * _part.Noise[c]) / unknown : 0;
                (size, share) = own > share ? (e, own) : (size, share);
                read ??= new double[_part.SignalStates];
                for (int i = 0; i < read.Length; i++)
                {
                    read[i] = _part.H[c][i] == 0 ? read[i] : Max(read[i], own * _part.Unknown[i]);
                }
            }
        }

        // A level must hold for `patience` samples before the signal may turn back from it.
        bool settled = parent.LastJump.Age >= _patience;
        if (share == 0 || !(settled || size * parent.LastJump.Size > 0))
        {
            return;
        }

        // The filter will count a normal density for the jump's size, which that of any size replaces.
        double cost = -Log(settled ? JumpChance : OnwardChance) - (settled ? gapBonus : 0) - Log(OutlierSizes.Any(1) * Sqrt(2 * PI * E));
        Jump(read!, whole: false);
        if (read.Contains(0))
        {
            Jump([.. _part.Unknown.Take(_part.SignalStates).Select(unknown => share * unknown)], whole: true);
        }

        void Jump(double[] variances, bool whole)
        {
            Hypothesis child = Spawn(parent, cost);
            (child.Jump, child.LastJump) = (variances, (size, whole, 0));
            child.Widen(variances);
        }
    }

    private Hypothesis Spawn(Hypothesis parent, double cost)
    {
        Hypothesis child = _beam.Copy(parent);
        child.Cost += cost;
        _beam.Members.Add(child);
        return child;
    }

    // Each hypothesis goes on with the reading believed and, if the reading is far off, also with it rejected.
    private void Measure(int k, int c)
    {
        if (double.IsNaN(_y[c]))
        {
            return;
        }

        foreach (Hypothesis hypothesis in _beam.Members)
        {
            double e = Innovation(hypothesis, c), extra = ExtraNoise(hypothesis.Levels, c);
            double variance = hypothesis.Spread(_h[c]) + _white[c] + extra, noise = _part.Noise[c] + extra;

            // Where nothing is known yet, no reading is far off in the filter's eyes, and any may be an outlier.
            bool unknown = variance > 1e6 * noise && hypothesis.Levels.Drift == 0;
            if (e * e > 9 * Min(noise, variance) && (e * e > 4 * variance || unknown))
            {
                (Burst burst, double density) = hypothesis.Bursts[c].Add(e, unknown ? noise : variance, _outliers.Density(e, _part.Noise[c]),
                    IsOutvoted(hypothesis, c) ? int.MaxValue : _patience);
                double cost = hypothesis.Cost - Log(density);
                if (_beam.HasRoomFor(cost))
                {
                    Hypothesis doubter = _beam.Copy(hypothesis);
                    (doubter.Cost, doubter.Bursts[c], doubter.Recent) = (cost, burst, doubter.Recent << 1 | 1);
                    doubter.Rejected |= 1 << c;
                    _beam.Offer(doubter);
                }
            }

            if (hypothesis.Levels.Drift > 0 && variance > 5 * noise)
            {
                hypothesis.Cost -= Log(2 * (e * hypothesis.Bursts[c].Lag > 0 ? SameSide : 1 - SameSide));
            }

            hypothesis.Cost += double.MinNumber((Log(2 * PI * variance) + e * e / variance) / 2, 1e12);
            (hypothesis.Bursts[c], hypothesis.Recent) = (new Burst(k, e), hypothesis.Recent << 1);
            if (_beam.Offer(hypothesis))
            {
                hypothesis.Update(e, variance);
            }
        }

        _beam.Advance();
    }

    // Whether another channel that reads one of the same states has been believed since this one last was.
    private bool IsOutvoted(Hypothesis hypothesis, int c)
    {
        bool outvoted = false;
        for (int other = 0; other < _y.Length; other++)
        {
            for (int i = 0; i < _part.SignalStates && hypothesis.Bursts[other].Began > hypothesis.Bursts[c].Began; i++)
            {
                outvoted |= hypothesis.Bursts[other].Length < _patience && _part.H[c][i] != 0 && _part.H[other][i] != 0;
            }
        }

        return outvoted;
    }

    private Events Apply(Decision? latest)
    {
        var events = new Events(_samples.Count);
        List<Decision> jumps = [];
        bool[] seen = new bool[_samples.Count];
        for (int k = _samples.Count - 1; k >= 0; k--)
        {
            latest = latest?.Sample > k ? latest.Before : latest;
            Levels levels = latest?.Levels ?? default;
            events.DriftFactors[k] = _factors[levels.Drift];
            Decision? here = latest?.Sample == k ? latest : null;
            for (int c = 0; c < _y.Length; c++)
            {
                bool good = !double.IsNaN(_readings[k][c]) && ((here?.Rejected ?? 0) >> c & 1) == 0;
                _samples.Weights[k][_part.Channels[c]] = good ? _part.R(c, c) / (_part.R(c, c) + ExtraNoise(levels, c)) : 0;
                seen[k] |= good;
            }

            if (here?.Jump != null)
            {
                jumps.Add(here);
            }
        }

        jumps.ForEach(jump => Place(jump, seen, events));
        return events;
    }

    // A jump may have come at any time between two good readings, so each interval between them gets its share.
    private void Place(Decision jump, bool[] seen, Events events)
    {
        int first = Max(0, Array.LastIndexOf(seen, true, jump.Sample - 1)) + 1, last = Max(jump.Sample, Array.IndexOf(seen, true, jump.Sample));
        double total = Enumerable.Range(first, last - first + 1).Sum(Length);
        for (int k = first; k <= last; k++)
        {
            events.Jumps.TryAdd(k, new double[_part.SignalStates]);
            Dense.Add(events.Jumps[k], Length(k) / total, jump.Jump);
        }

        double Length(int k) => _samples.Intervals[k].Periods + 1e-9;
    }
}
