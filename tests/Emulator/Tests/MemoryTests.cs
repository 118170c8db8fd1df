using System;
using System.Collections;

namespace Mcckf.Nano.Tests;

/// <summary>What only the real heap can show.</summary>
[TestClass]
public class MemoryTests
{
    [TestMethod]
    public void AModelThatDoesNotFitLeavesTheFilterRunning()
    {
        var device = new FakeDevice("model = level\nfields = step,value");
        device.Send("5\n5\n");
        byte[] model = FakeDevice.Encode("model = acceleration\nchannels = 16\nfilter = chandrasekhar3\napply\n5\n");
        var ballast = new ArrayList { Capacity = 1000 };
        try
        {
            while (true)
            {
                ballast.Add(new byte[30000]);
            }
        }
        catch (OutOfMemoryException)
        {
            ballast.RemoveAt(0);
            ballast.RemoveAt(0);
        }

        string reply = device.Send(model);
        ballast.Clear();
        Assert.Contains("# error: the model does not fit in memory; the staged settings were dropped\n2,5\n", reply);
    }
}
