using Mcckf.Nano;
using Mcckf.Nano.Math;

// A distance that grows by 2 m/s, with a spike in every tenth reading.
var filter = new RobustFilter(Model.Velocity(dt: 0.1, noise: 0.1, drift: 1));
Filter fromText = new Configuration(Settings.Parse("dt = 0.1\nnoise = 0.1\ndrift = 1")).CreateFilter();
for (int k = 0; k < 100; k++)
{
    double distance = 0.2 * k + (k % 10 == 9 ? 50 : 0);
    filter.Update(distance);
    fromText.Update(distance);
}

double speed = filter.State[1];
System.Console.WriteLine($"speed: {speed:F3}");
return double.Abs(speed - 2) < 1e-3 && speed == fromText.State[1] ? 0 : 1;
