namespace Mcckf.Nano.Speed;

/// <summary>
/// A filter's whole public step against the textbook's. The samples from <c>first</c> on are timed, in several
/// stretches that each start afresh. The textbook filter is handed the weights, and pays nothing for them.
/// </summary>
internal sealed class FilterCase(string name, FilterCase.Factory create, double[] samples, int first, int stretches)
{
    public delegate Filter Factory();

    /// <summary>A step unrolled by hand for this model, which returns its estimate of the first state.</summary>
    public delegate double Unrolled(Filter start, double[] samples, int first);

    public double LimitTolerance { get; set; } = 1e-8;

    public void Run(int rounds, Phase phase, Unrolled limit = null)
    {
        Filter filter = create();
        double[] weights = new double[samples.Length];
        for (int k = 0; k < samples.Length; k++)
        {
            filter.Update(samples[k]);
            weights[k] = filter.Weights[0];
        }

        Race.Require(filter.Phase == phase, name + " left its phase");
        double expected = 0, actual = 0, byHand = 0;
        double[] total = new double[3];
        for (int stretch = 0; stretch < stretches; stretch++)
        {
            double[] times = Race.Run(rounds, Textbook, Product, Limit);
            for (int i = 0; i < total.Length; i++)
            {
                total[i] += times[i];
            }
        }

        Race.Require(Scalar.Abs(actual - expected) <= 1e-8, name + " has a wrong estimate");
        Race.Report(name, total[0] / total[1]);
        if (limit != null)
        {
            Race.Require(Scalar.Abs(byHand - expected) <= LimitTolerance, name + " has a wrong estimate by hand");
            Race.Report("  cost over a step unrolled by hand", total[1] / total[2]);
        }

        System.Action Textbook()
        {
            var textbook = new TextbookFilter(filter.Model);
            double[] y = samples, lambda = weights;
            for (int k = 0; k < first; k++)
            {
                textbook.Update(y[k], lambda[k]);
            }

            return () =>
            {
                TextbookFilter f = textbook;
                double[] ys = y, lambdas = lambda;
                for (int k = first, end = ys.Length; k < end; k++)
                {
                    f.Update(ys[k], lambdas[k]);
                }

                expected = f.State[0];
            };
        }

        System.Action Product()
        {
            WarmUp();
            return () =>
            {
                Filter f = filter;
                double[] ys = samples;
                for (int k = first, end = ys.Length; k < end; k++)
                {
                    f.Update(ys[k]);
                }

                actual = f.State[0];
            };
        }

        System.Action Limit()
        {
            WarmUp();
            return () => byHand = limit == null ? 0 : limit(filter, samples, first);
        }

        void WarmUp()
        {
            filter.Reset();
            for (int k = 0; k < first; k++)
            {
                filter.Update(samples[k]);
            }
        }
    }
}
