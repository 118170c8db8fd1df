namespace Mcckf.Nano.Speed;

/// <summary>The five headline cases.</summary>
internal static class Targets
{
    public static void Main()
    {
        // This recursion converges within 100 samples, so the 300 are five stretches of 60, each with it still running.
        Model satellite = Models.Satellite();
        new FilterCase("satellite", () => new ChandrasekharFilter(satellite), Samples(satellite, 61, 1, 1), 1, 5)
            .Run(20, Phase.Chandrasekhar, ByHand.Satellite);

        new FilterCase("steady", () => new RobustFilter(satellite), Samples(satellite, 600, 0.4, 0.2), 300, 1)
            .Run(25, Phase.FixedGain, ByHand.Steady);

        Model dense = Models.Dense(16, 1, 1, radius: 0.995, q: 1e-4);
        new FilterCase("dense16", () => new ChandrasekharFilter(dense), Samples(dense, 101, 1, 1), 1, 3).Run(4, Phase.Chandrasekhar);

        // The step by hand has only a hard gate, so its estimate is near the product's and not equal to it.
        Model velocity = Model.Velocity(1, 1, 0.032).WithStart(null, Matrix.Identity(2));
        double[] spiky = Samples(velocity, 1000, 1, 1);
        var noise = new Noise(2);
        for (int k = 0; k < spiky.Length; k++)
        {
            spiky[k] += noise.Spike(0.1);
        }

        new FilterCase("robust", () => new RobustFilter(velocity), spiky, 0, 1) { LimitTolerance = 1 }.Run(100, Phase.Riccati,
            ByHand.Velocity);
        FirmwareCase.Run();
        System.Console.WriteLine("finished");
    }

    private static double[] Samples(Model model, int count, double measurementNoise, double processNoise) =>
        Race.Column(Models.Simulate(model, count, new Noise(1), measurementNoise, processNoise));
}
