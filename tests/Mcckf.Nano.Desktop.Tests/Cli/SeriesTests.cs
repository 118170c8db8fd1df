namespace Mcckf.Nano.Desktop.Tests;

/// <summary>Series that share a file are never blended, and the labels on one series never stop it from being read.</summary>
[TestClass]
public class SeriesTests
{
    private const int Rows = 40;

    // In a line's pattern, {0} is the series, {1} its reading, {2} the seconds, {3} the date and {4} the series' number.
    [TestMethod]
    [DataRow("entity_id,state,last_changed", "sensor.{0},{1},{3:s}.000Z", "", "entity_id=sensor.shed")]
    [DataRow("#group,false,false,true,false,false,true\n#datatype,string,long,dateTime:RFC3339,dateTime:RFC3339,double,string\n"
        + "#default,_result,,,,,\n,result,table,_start,_time,_value,_field",
            ",,{4},2025-03-01T00:00:00Z,{3:s}Z,{1},{0}", "", "_field=shed")]
    [DataRow("", "air,room={0} temp={1} 17000000{2:00}000000000", "", "room=shed")]
    [DataRow("", "{0} value={1},ok=true 17000000{2:00}000000000", "", "measurement=shed")]
    [DataRow("\"VarName\";\"TimeString\";\"VarValue\";\"Validity\"", "\"{0}\";\"{3:dd.MM.yyyy HH:mm:ss}\";{1};1", "", "VarName=shed")]
    [DataRow("", "{{\"t\":{2},\"sensor\":\"{0}\",\"data\":{{\"temp\":{1}}}}}", "--column temp", "sensor=shed")]
    [DataRow("", "node={0} temp={1}", "", "node=shed")]
    [DataRow("", "{3:s} home/{0} {1}", "", "2=home/shed")]
    [DataRow("t,Fühler,y", "{2},{0},{1}", "", "Fühler=shed")]
    [DataRow("t,id,y", "{2},{4},{1}", "--column y", "id=1.0")]
    public void SeveralSeriesAreRefusedUntilOneIsChosen(string header, string line, string options, string where)
    {
        string Line(int k, int series) => string.Format(line, series == 0 ? "attic" : "shed", Reading(k) + 50 * series, k,
            new DateTime(2025, 3, 1).AddSeconds(k), series);
        string[] inTurn = [.. Enumerable.Range(0, 2 * Rows).Select(i => Line(i / 2, i % 2))];
        string[] inBlocks = [.. Enumerable.Range(0, 2 * Rows).Select(i => Line(i % Rows, i / Rows))];
        foreach (string log in new[] { inTurn, inBlocks }.Select(lines => Tool.Lines(lines.Prepend(header))))
        {
            Filter(log, options).Fails("several series", "--where", where.StartsWith("id") ? "'0', '1'" : "attic', '");
            CollectionAssert.AreEqual(Enumerable.Range(0, Rows).Select(k => Reading(k) + 50).ToArray(),
                Filter(log, $"{options} --where {where}").Column("y"));
        }
    }

    [TestMethod]
    public void SeriesThatTakeTurnsAtRandomAreToldByTheirReadings()
    {
        var random = new Random(1);
        Filter(Tool.Lines(Enumerable.Range(0, 200).Select(k => random.Next(3) == 0 ? $"A,{Reading(k)}" : $"B,{Reading(k) + 9}")), "")
            .Fails("several series", "--where 1=");
    }

    [TestMethod]
    public void TheWordsBeforeALabelMayNameASeries()
    {
        string log = Tool.Lines(Enumerable.Range(0, 20).Select(k => $"I ({k}00) {(k % 2 == 0 ? "dht: temp=21" : "bmp: temp=35")}.{k % 3}"));
        Filter(log, "").Fails("'dht', 'bmp'", "--where prefix=dht");
        Assert.AreEqual(35.2, Filter(log, "--where prefix=bmp").Says("10 rows").Column("y").Max());
    }

    [TestMethod]
    public void ASeriesThatBeginsLateIsFoundAndCanBeChosen()
    {
        string[] names = ["door", "temp", "hum", "lux"];
        string log = "entity_id,state,time\n" + Tool.Lines(Enumerable.Range(0, 12000)
            .Select(i => $"{names[i / 3000]},{(i >= 3000 ? i / 3000 : i % 2 == 0 ? "on" : "off")},{i % 3000}"));
        Filter(log, "--where entity_id=hum").Says("3000 rows: 0 rejected, 0 missing").Succeeds();
        Filter(string.Join('\n', log.Split('\n').Where(line => !line.StartsWith("door"))), "").Fails("'temp', 'hum', 'lux'");
    }

    [TestMethod]
    public void SeriesInColumnsOfTheirOwnAreChannels() => Filter("t,sensor,a,b\n"
        + Tool.Lines(Enumerable.Range(0, 20).Select(k => $"{k},baro,{Reading(k)},\n{k},imu,,9.8")), "--column a --column b").Succeeds();

    [TestMethod]
    public void NmeaIsReadOneSentenceAtATime()
    {
        string log = Tool.Lines(Enumerable.Range(58, 4).Select(k => $"$GPGSV,3,1,12,01,40,083,46,02,20,308,41*7A\n$SDDPT,3.5,0.{k}*5C\n"
            + $"$GPGGA,10{k / 60:00}{k % 60:00}.00,4500.0000,N,00700.0000,E,1,08,1.0,2{k}.5,M,47.0,M,,*6B"));
        Filter(log, "--column 10").Fails("'$GPGSV', '$SDDPT', '$GPGGA'", "--where '1=$GP");
        Assert.AreEqual("258.5 259.5 260.5 261.5",
            string.Join(' ', Filter(log, "--column 10 --time 2 --where 1=$GPGGA").Says("dt = 1 ").Column("y")));
        Assert.AreEqual(0.61, Filter(log, "--column 3 --where 1=$SDDPT").Column("y")[^1]);
    }

    [TestMethod]
    public void ASentenceBeforeTheFirstFixIsNoHeader() => Filter("$GPGGA,100000.00,,,,,0,00,99.99,,,,,,*48\n" + Tool.Lines(Enumerable
        .Repeat("$GPGSA,A,1,,,,,,,,,,,,,99.99,99.99,99.99*30\n$GPGGA,100001.00,,,,,0,00,99.99,,,,,,*48", 5)), "")
        .Fails("--where '1=$GPGGA'");

    [TestMethod]
    [DataRow("note")]
    [DataRow("phase")]
    [DataRow("what")]
    [DataRow("type")]
    public void LabelsOnOneSeriesAreNoSplit(string name)
    {
        var random = new Random(2);
        string[] notes = ["door open", "checked", "rain", "moved it"];
        Func<int, (string Label, double Shift)>[] kinds =
        [
            k => (notes[k % 4], 0),
            k => (notes[random.Next(4)], 0),
            k => (k % 37 < 2 ? notes[0] : "", k % 37 < 2 ? -30 : 0),
            k => ($"note {k}", 0),
            k => (k / 25 % 2 == 0 ? "heating" : "cooling", k / 25 % 2 * 40),
            k => (k < 100 ? "pad" : k < 103 ? "boost" : "coast", k < 100 ? 0 : 9 * k),
            k => k % 5 == 0 ? ("bad", -999) : ("good", 0),
            k => k % 7 == 0 ? ("glitch", random.Next(-500, 500)) : ("steady", 0),
        ];
        foreach (var kind in kinds)
        {
            foreach (int rowsToAStamp in (int[])[1, 10])
            {
                string log = $"time,{name},y\n" + Tool.Lines(Enumerable.Range(0, 2500).Select(k => (k, Row: kind(k)))
                    .Select(each => $"{each.k / rowsToAStamp},{each.Row.Label},{each.Row.Shift + random.NextDouble()}"));
                Assert.HasCount(2500, Filter(log, "").Column("y"));
            }
        }
    }

    [TestMethod]
    public void ConditionsAllHoldAndAStarMatchesAnything()
    {
        string log = "sensor,host,y\na,p,1\nb,p,2\na,q,3\nb,q,4\na,p,5\nb,p,6\na,q,7\nb,q,8\n";
        Filter(log, "--where sensor=a").Fails("told apart by host");
        Assert.AreEqual("3 7", string.Join(' ', Filter(log, "--where sensor=a --where host=q").Column("y")));
        Assert.AreEqual("2 4 6 8", string.Join(' ', Filter(log, "--where sensor=b --where host=*").Column("y")));
        Filter(log, "--where sensor=c").Fails("no row where sensor is 'c'", "'a', 'b'");
        Filter(log, "--where room=c").Fails("no column 'room' for --where");
        Filter(log, "--where sensor").Fails("COLUMN=VALUE");
    }

    private static double Reading(int k) => 20 + k * 7 % 5 / 4.0;

    private static Result Filter(string log, string options) => Tool.Run($"filter - {Tool.Level} {options}", log);
}
