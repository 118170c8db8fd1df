namespace Mcckf.Nano.Tests;

[TestClass]
public class CustomSensorTests
{
    private const string Custom = "source = custom\ndt = 0.01\n";

    [TestMethod]
    public void EveryChannelIsReadAndCalibratedAndAFailureIsReportedOnce()
    {
        int calls = 0;
        var sensor = new CustomSensor(channels: 3, inputs: 0, (readings, _) =>
        {
            readings[0] = ++calls;
            readings[2] = calls is 2 or 3 ? throw new System.InvalidOperationException("no answer") : 10;
        });
        var board = new FaultyBoard(Custom + "channels = 3\nscale = 2\nfields = y1 y2 y3", sensor);
        Assert.AreEqual(
            "y1,y2,y3\n2,,20\n# error: the sensor failed, so its samples are missing until it answers: "
                + "InvalidOperationException no answer\n,,\n,,\n8,,20\n",
            board.Send("") + board.Send("") + board.Send("") + board.Send(""));
    }

    [TestMethod]
    public void AModelThatDoesNotFitTheSensorIsRefused()
    {
        Check.Refuses("source = custom gives 2 channels, but the model has 1",
            () => _ = new FaultyBoard(Custom, new CustomSensor(2, 0, (_, _) => { })));
        Assert.Contains("source = custom needs an app that hands the firmware a CustomSensor", new FakeDevice().Send(Custom + "apply\n"));
        Check.Refuses("1 or more channels", () => _ = new CustomSensor(0, 0, (_, _) => { }));
    }
}
