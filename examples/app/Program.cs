using System;
using System.Threading;
using Mcckf.Nano.Math;

internal static class Program
{
    // Something moves away at 1 m/s, and one reading is a spike. A real app reads its sensor instead.
    private static readonly double[] Distances = { 2.01, 2.09, 2.21, 2.3, 2.39, 2.51, 2.6, 9.99, 2.79, 2.91, 3.0 };

    private static void Main()
    {
        var filter = new RobustFilter(Model.Velocity(dt: 0.1, noise: 0.02, drift: 0.1));
        foreach (double distance in Distances)
        {
            filter.Update(distance);
            Console.WriteLine($"read {distance:F2}: at {filter.State[0]:F1} m, moving at {filter.State[1]:F1} m/s");
            Thread.Sleep(100);
        }
    }
}
