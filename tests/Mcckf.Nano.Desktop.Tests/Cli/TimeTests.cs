namespace Mcckf.Nano.Desktop.Tests;

[TestClass]
public class TimeTests
{
    private const string Filter = "filter - --set model=velocity --set noise=1 --set drift=0.01 --set fields=y,value,rate,sd_value ";

    private static readonly int[] Present = [.. Enumerable.Range(0, 40).Where(k => k is not (7 or 20 or 21 or 22))];

    // Forty samples, two seconds apart, across a midnight that could be read as the 3rd of April.
    [TestMethod]
    [DataRow("t", "unix 1")]
    [DataRow("t", "unix 1e3")]
    [DataRow("t", "unix 1e6")]
    [DataRow("t", "unix 1e9")]
    [DataRow("t", "count 1")]
    [DataRow("millis", "count 1e3")]
    [DataRow("time_us", "count 1e6")]
    [DataRow("t", "yyyy-MM-ddTHH:mm:ss.fffZ")]
    [DataRow("t", "yyyy-MM-dd HH:mm:ss,fff")]
    [DataRow("t", "M/d/yy h:mm:ss tt")]
    [DataRow("t", "dd/MM/yyyy HH:mm:ss")]
    [DataRow("t", "dd.MM.yyyy HH:mm:ss")]
    [DataRow("t", "d MMM yyyy HH:mm:ss")]
    [DataRow("t", "ddd MMM d HH:mm:ss yyyy")]
    [DataRow("t", "yyyyMMddHHmmss")]
    [DataRow("t", "HH:mm:ss.fff")]
    [DataRow("t", "mm:ss.f")]
    [DataRow("t", "mm:ss")]
    [DataRow("t", "HHmmss")]
    [DataRow("t", "HHmmss.ff")]
    [DataRow("date", "serial")]
    public void AGapIsThatManyMissingSamples(string name, string format)
    {
        var start = new DateTime(2024, 3, 4, 23, 59, 30, DateTimeKind.Utc);
        string Time(int k) => format.Split(' ') switch
        {
            ["unix", var unit] => ((1709596770 + 2m * k) * (decimal)double.Parse(unit)).ToString(),
            ["count", var unit] => (2 * k * double.Parse(unit)).ToString(),
            ["serial"] => (45355 + (86370 + 2 * k) / 86400.0).ToString("f10"),
            _ => start.AddSeconds(2 * k).ToString(format),
        };
        Result timed = Tool.Run(Filter + "--time 1", $"{name};y\n" + Tool.Lines(Present.Select(k => $"{Time(k)};{Reading(k)}")));
        CollectionAssert.AreEqual(Expected(), timed.Succeeds().Lines, timed.Messages);
        Assert.DoesNotContain("warning", timed.Says("dt = 2", "2 gaps").Messages);
    }

    // Samples ten minutes apart, across a midnight and then a pause of exactly two days.
    [TestMethod]
    [DataRow("Date,Time", "yyyy-MM-dd,HH:mm:ss", "")]
    [DataRow("Date,Time", "yyyy-MM-dd,HH:mm:ss", "--time Date")]
    [DataRow("Time,Date", "h:mm tt,M/d/yyyy", "--time Time")]
    [DataRow("Datum,Uhrzeit", "dd.MM.yyyy 00:00:00,HH:mm", "")]
    [DataRow("date,time", "yyyyMMdd,HHmm", "")]
    public void ADateAndATimeInTwoColumnsAreJoined(string header, string format, string options) =>
        Tool.Run($"filter - --set model=level {options}", $"{header},y\n" + Tool.Lines(Enumerable.Range(0, 30)
            .Select(k => $"{new DateTime(2024, 3, 14, 22, 0, 0).AddMinutes(10 * k).AddDays(k / 20 * 2).ToString(format)},{Reading(k)}")))
        .Says("dt = 600", "30 rows", ", 1 gap").Succeeds();

    [TestMethod]
    [DataRow("Time", 5001, 20, "0", "dt = 20 ", "in ms the step would be 0.02 s", "ms", "dt = 0.02 ")]
    [DataRow("time", 0, 1, "00\\:00", "dt = 60", "in minutes:seconds the step would be 1 s", "s", "dt = 1")]
    [DataRow("timestamp", 45355.4166666667, 0.25, "0.##########", "dt = 21600 ", "in s the step would be 0.25 s", "s", "dt = 0.25 ")]
    [DataRow("time", 45355, 0.5, "0.#", "dt = 0.5 ", "in d the step would be 43200 s", "d", "dt = 43200 ")]
    public void AGuessedUnitComesWithTheOtherReading(string name, double start, double step, string format, string guess, string other,
        string unit, string settled)
    {
        string log = $"{name},y\n" + Tool.Lines(Enumerable.Range(0, 30).Select(k => $"{(start + k * step).ToString(format)},{Reading(k)}"));
        Tool.Run(Filter + "--time 1", log).Says(guess, "is a guess", other, $"--time-unit {unit}").Succeeds();
        Assert.DoesNotContain("guess", Tool.Run(Filter + $"--time 1 --time-unit {unit}", log).Says(settled).Messages);
    }

    [TestMethod]
    public void ASpreadsheetsDayAndFractionAreJoined() =>
        Assert.AreEqual("time\n2024-03-04 18:00:00\n2024-03-05 00:00:00\n2024-03-05 06:00:00\n",
        Tool.Run($"filter - {Tool.Level} --time time --set fields=time", "date,time,y\n45355,0.75,1\n45356,0,2\n45356,0.25,1\n")
        .Says("dt = 21600").Output);

    [TestMethod]
    public void UnixTimesNeedNoHeader() => Tool.Run("filter - --set model=level --column 1",
        Tool.Lines(Enumerable.Range(0, 30).Select(k => $"{Reading(k)},{1700000000000 + 5000 * k}"))).Says("dt = 5 ").Succeeds();

    [TestMethod]
    [DataRow("yyyy-MM-dd HH:mm:ss", "--time 1")]
    [DataRow("dd/MM/yyyy HH:mm:ss", "--time 1")]
    [DataRow("HH:mm:ss", "--time 1")]
    [DataRow("s", "")]
    public void ALogWithItsNewestRowFirstGivesTheRowsOfTheSortedOne(string format, string options)
    {
        string[] rows = [.. Enumerable.Range(0, 3000)
            .Select(k => $"{new DateTime(2024, 3, 4, 23, 0, 0).AddSeconds(2 * k).ToString(format)},{Reading(k)}")];
        Assert.AreEqual(Tool.Run(Filter + options, "when,y\n" + Tool.Lines(rows)).Succeeds().Output,
            Tool.Run(Filter + options, "when,y\n" + Tool.Lines(rows.Reverse())).Says("newest row first").Output);
    }

    [TestMethod]
    public void JitterMakesNoGapAndHidesNone()
    {
        var random = new Random(1);
        string log = Tool.Lines(Present.Select(k => $"{2000 * k + random.Next(-550, 550)},{Reading(k)}"));
        CollectionAssert.AreEqual(Expected(), Tool.Run(Filter + "--time 1 --set dt=2", log).Succeeds().Lines);
    }

    [TestMethod]
    public void ACoarseClockGivesTheMeanPeriodAndNoGap()
    {
        Result result = Tool.Run(Filter + "--time 1",
            "t,y\n" + Tool.Lines(Enumerable.Range(0, 1000).Select(k => $"{k / 10},{Reading(k)}")));
        Assert.DoesNotContain("gap", result.Says("dt = 0.1 ").Messages);
        Assert.DoesNotContain("warning", result.Messages);
    }

    [TestMethod]
    public void TimeThatRunsBackwardsIsNamed() => Assert.HasCount(6,
        Tool.Run(Filter + "--time t", "t,y\n0,1\n1,1\n2,1\n0,1\n1,1\n2,1\n").Says("time runs backwards", "line 5").Column("value"));

    [TestMethod]
    [DataRow("", false)]
    [DataRow("--set filter=chandrasekhar2", true)]
    public void AYearWithoutASampleIsCrossedAtOnce(string filter, bool restarts)
    {
        Result result = Tool.Run(Filter + "--time t " + filter, "t,y\n0,1\n0.1,1\n0.2,1\n0.3,1\n31e6,50\n");
        Assert.AreEqual(50, result.Column("value")[^1], 1e-6);
        Assert.AreEqual(restarts, result.Messages.Contains("starts afresh"));
    }

    [TestMethod]
    public void TheTimeIsEchoedAsText() => Assert.AreEqual("time,y\n\"Mar 4, 2024 10:00\",1\n,2\n",
        Tool.Run($"filter - {Tool.Level} --time t --set fields=time,y", "t;y\nMar 4, 2024 10:00;1\n-;2\n=cmd();3\n").Output);

    private static double Reading(int k) => 0.5 * k + k % 3;

    private static string[] Expected() =>
        [.. Tool.Run(Filter + "--set dt=2", Tool.Lines(Enumerable.Range(0, 40).Select(k => Present.Contains(k) ? Reading(k) : double.NaN)))
        .Succeeds().Lines.Where(line => line[0] != ',')];
}
