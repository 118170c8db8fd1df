namespace Mcckf.Nano.Testing;

/// <summary>The models that the tests and the benchmarks share.</summary>
internal static class Models
{
    /// <summary>The paper's Example 1, with Π₀ = 0 or with its diagonal Π₀.</summary>
    public static Model Satellite(bool knownStart = true, double q4 = 0.0063) => new Model(
            new Matrix(4, 4, 1, 1, 0.5, 0.5, 0, 1, 1, 1, 0, 0, 1, 0, 0, 0, 0, 0.606),
            new Matrix(4, 1, 0, 0, 0, 1),
            new Matrix(1, 4, 1, 0, 0, 0),
            Matrix.Identity(1, q4),
            Matrix.Identity(1))
        .WithStart(null, knownStart ? new Matrix(4, 4) : Matrix.Diagonal(1, 1, 1, 0.01));

    /// <summary>
    /// Dense F, G and H, with Π₀ = 0, so that α is the count of noise inputs. F is <paramref name="radius"/> times a
    /// product of random rotations, so all its modes decay at that rate.
    /// </summary>
    public static Model Dense(int states, int channels, int inputs, double radius = 0.98, double q = 0.01, int seed = 1)
    {
        var noise = new Noise(seed);
        Matrix f = Matrix.Identity(states, radius);
        for (int turn = 0; turn < 3 * states; turn++)
        {
            int i = turn % states, j = (i + 1 + (int)(noise.Uniform() * (states - 1))) % states;
            double t = 0.3 + noise.Uniform(), cos = (1 - t * t) / (1 + t * t), sin = 2 * t / (1 + t * t);
            for (int k = 0; k < states && i != j; k++)
            {
                double a = f[i, k], b = f[j, k];
                f[i, k] = cos * a - sin * b;
                f[j, k] = sin * a + cos * b;
            }
        }

        return new Model(f, Random(states, inputs, noise), Random(channels, states, noise), Matrix.Identity(inputs, q),
            Matrix.Identity(channels))
            .WithStart(null, new Matrix(states, states));
    }

    public static Matrix Random(int rows, int columns, Noise noise)
    {
        double[] values = new double[rows * columns];
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = noise.Normal();
        }

        return new Matrix(rows, columns, values);
    }

    /// <summary>
    /// Samples of the model itself, from a state of 0. Q and R must be diagonal. With times, F follows them but G does not.
    /// </summary>
    public static double[][] Simulate(
        Model model, int count, Noise noise, double measurementNoise = 1, double processNoise = 1, double[] times = null)
    {
        Matrix f = model.F.Clone(), q = f.Clone();
        Matrix x = new(model.States, 1), next = new(model.States, 1), y = new(model.Channels, 1), w = new(model.G.Columns, 1);
        double[][] samples = new double[count][];
        for (int k = 0; k < count; k++)
        {
            y.Multiply(model.H, x);
            samples[k] = new double[model.Channels];
            for (int c = 0; c < model.Channels; c++)
            {
                samples[k][c] = y[c, 0] + measurementNoise * Scalar.Sqrt(model.R[c, c]) * noise.Normal();
            }

            for (int j = 0; j < w.Rows; j++)
            {
                w[j, 0] = processNoise * Scalar.Sqrt(model.Q[j, j]) * noise.Normal();
            }

            if (times != null)
            {
                model.Discretise(times[k + 1], f, q, null);
            }

            x.Set(next.Multiply(f, x).AddProduct(1, model.G, w));
        }

        return samples;
    }
}
