namespace Mcckf.Nano.Cli.Smoothing;

/// <summary>
/// The track that ranges are first linearised about. The forward filter has none at the start, and after a blackout it may follow
/// a mirror image for a while. A filter that runs backwards in time is well on its way at just those places.
/// </summary>
internal static class FirstTrack
{
    /// <summary>Takes the backward filter's state and weights wherever it believed more of the nearby readings.</summary>
    public static void Improve(Model model, Samples samples, double dt, int patience)
    {
        var filter = new RobustFilter(model.WithStart(null, null), patience);
        (Table states, Table weights, double[] readings) = (new Table(model.States), new Table(model.Channels), new double[model.Channels]);

        // How much more weight the backward filter gave, summed from each sample to the end.
        double[] lead = new double[samples.Count + 1];
        for (int k = samples.Count - 1; k >= 0; k--)
        {
            samples.Readings[k].CopyTo(readings);
            filter.Update(readings, k + 1 < samples.Count ? samples.Intervals[k + 1].Periods * dt : 0);
            filter.State.CopyTo(states[k]);
            filter.Weights.CopyTo(weights[k]);
            lead[k] = lead[k + 1];
            for (int c = 0; c < readings.Length; c++)
            {
                lead[k] += filter.Weights[c] - samples.Weights[k][c];
            }
        }

        for (int k = 0, near = 2 * model.Channels; k < samples.Count; k++)
        {
            if (lead[Max(0, k - near)] - lead[Min(samples.Count, k + near + 1)] > 0.5 && states[k].ContainsAnyExcept(0))
            {
                states[k].CopyTo(samples.States[k]);
                weights[k].CopyTo(samples.Weights[k]);
            }
        }
    }
}
