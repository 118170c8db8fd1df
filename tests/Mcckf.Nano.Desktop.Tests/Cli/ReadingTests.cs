using System.Text;

namespace Mcckf.Nano.Desktop.Tests;

/// <summary>Files as people save them give the readings of a clean one, or an error that says what to pass.</summary>
[TestClass]
public class ReadingTests
{
    private const string Boot =
        "ets Jul 29 2019 12:21:46\n\nrst:0x1 (POWERON_RESET),boot:0x13 (SPI_FAST_FLASH_BOOT)\nconfigsip: 0, SPIWP:0xee\n"
        + "mode:DIO, clock div:1\nload:0x3fff0030,len:1184\nload:0x40078000,len:13260\nentry 0x400805e4\n";

    [TestMethod]
    [DataRow("21.5\n-3\n1200.25", "")]
    [DataRow("temp\r21.5\r-3\r1200.25\r\u001a", "")]
    [DataRow("time,temp\n0,21.5\n1,-3\n2,1200.25\n", "")]
    [DataRow("a,Temp\r\n0,21.5\r\n\r\n1,-3\r\n,\r\n2,1200.25\r\n", "--column TEMP")]
    [DataRow("a;Temp (°C)\n0;21,5\n1;-3\n2;1.200,25\n", "--column temp")]
    [DataRow("sep=|\na|b\n0|21.5\n1|-3\n2|1,200.25\n", "--column 2")]
    [DataRow("a\tb\n0\t21,5\n1\t−3\n2\t1 200,25\n", "--column b")]
    [DataRow("\"a\",\"b\"\n\"0\",\"21,5\"\n\"1\",\"-3\"\n\"2\",\"1200,25\"\n", "--column b")]
    [DataRow("a, b\n0, 21.5\n1, -3\n2, 1.20025E3\n", "--column b")]
    [DataRow("temp\n21,5\n-3\n1200,25\n", "")]
    [DataRow("21,5\n-3\n1200,25\n", "--decimal comma")]
    [DataRow("  n   air temp\n  0      21.5\n  1        -3\n  2   1200.25\n", "--column airtemp")]
    [DataRow("when temp\n2024-05-01 12:00:00 21.5\n2024-05-01 12:00:01 -3\n2024-05-01 12:00:02 1200.25\n", "")]
    [DataRow("My log,,\nSerial,1234\n\n# note\na,b,c\ns,m,m\n0,21.5,7\n// paused\n1,-3\n2,1200.25,7,8\nTotal,1218.75,21\n", "--column b")]
    [DataRow("# a b\n0 21.5\n1 -3 # odd\n2 1200.25\n", "--column b")]
    [DataRow("a,b\n-,-\n0,21.5\na,b\n1,-3\n2,１２００.２５\n", "--column b")]
    [DataRow("note,b\n\"two\nlines, 5\",21.5\n5\" pipe,-3\n\"open,1200.25\n", "")]
    [DataRow("a,b,c\n0,21.5,1\n1,-3,1\n2,1200.25,1\n3,12", "--column b")]
    [DataRow("=~=~= PuTTY log 2024.05.01 12:00:00 =~=~=\n" + Boot + "21.5\n-3\nFailed to read\n1200.25\n", "")]
    [DataRow(Boot + "12:00:01.123 -> temp:21.5,hum:40\n12:00:02.123 -> temp:-3,hum:41\n12:00:03.123 -> temp:1200.25,hum:42\n",
        "--column temp")]
    [DataRow("12:00:01.123 -> Ready\n12:00:01.123 -> 21.5\n12:00:02.123 -> -3\n12:00:03.123 -> 1200.25\n", "--time time")]
    [DataRow("[2024-05-01 12:00:01] 7,21.5\n[2024-05-01 12:00:02] 7,-3\n[2024-05-01 12:00:03] 8,1200.25\n", "--column 2")]
    [DataRow("HC-SR04 test v1.2\nDistance: 21.5 cm\nDistance: -3 cm\nDistance: 1200.25 cm\nDistance: 12", "")]
    [DataRow("21.5 cm\n-3 cm\n1200.25cm\n", "")]
    [DataRow("Hum: 40.0%  Temp: 21.5°C\nHum: 40.0%  Temp: -3°C\nHum: 41.0%  Temp: 1200.25°C\n", "--column temp")]
    [DataRow(">temp:21.5\n>hum:40\n>temp:-3\n>hum:40\n>temp:1200.25\n>hum:40\n", "--column temp")]
    [DataRow("{\"x\":21.5,\"ok\":true}\n{\"x\":-3,\"ok\":true}\n{\"x\":1200.25,\"ok\":false}\n", "")]
    [DataRow("\u001b[0;32mI (310) app: x=21.5 y=1\u001b[0m\nI (410) app: x=-3 y=2\nI (510) app: x=1200.25 y=3\n", "--column x")]
    [DataRow("12:00:01 t1=5 t2=21,5\n12:00:02 t1=5 t2=-3\n12:00:03 t1=5 t2=1200,25\n", "--column t2")]
    [DataRow("Logger v2\nDate: 2024-01-01 12:00:00\nRate: 10 Hz\n\n21.5\n-3\n1200.25\n", "")]
    [DataRow("a b\n0 21.5\nho 0 tail 12 room 4\n" + Boot + "1 -3\n2 1200.25\n", "--column b")]
    [DataRow("(21.5, 1)\n(-3, 2)\n(1200.25, 3)\n", "--column 1")]
    [DataRow("t,b,c\n0,21.5,7\nt,c,b\n1,7,-3\nT,d,c,B\n2,7,7,1200.25\n", "--column b")]
    [DataRow("t,b\n0,21.5\nt,a,b\n1,7,-3\n2,7,1200.25\n", "--column b")]
    [DataRow("# t b c\n0 21.5 7\n# t c b\n1 7 -3\n2 7 1200.25\n", "--column b")]
    [DataRow("t,b,c\ns,m,m\n0,21.5,7\nt,c,b\ns,m,m\n1,7,-3\n2,7,1200.25\n", "--column b")]
    [DataRow("t,bb,c\n0,21.5,7\nt,b\n1,-3,7\n2,1200.25,7\nsummary,c,bb\nmean,7,400\n", "--column bb")]
    [DataRow("\"a\" \"b\"\n\"1\" 7 21.5\n\"2\" 7 -3\n\"3\" 7 1200.25\n", "--column b")]
    [DataRow("\"\",\"b\"\n\"1\",21.5\n\"2\",-3\n\"3\",1200.25\n", "")]
    [DataRow("     a        b\n0  7.5     21.5\n1  7.5       -3\n2  7.5  1200.25\n", "--column b")]
    [DataRow(",0\n0,21.5\n1,-3\n2,1200.25\n", "")]
    [DataRow("1700000000,21.5\n1700000005,-3\n1700000010,1200.25\n", "")]
    [DataRow("time,b\n2,1200.25\n1,-3\n0,21.5\n", "")]
    [DataRow("left,b\n00:09:00,21.5\n00:08:00,-3\n00:07:00,1200.25\n", "")]
    [DataRow("[21.5, -3, 1200.25]", "")]
    [DataRow("[{\"time\": 0, \"b\": 21.5}, {\"b\": -3, \"time\": 1}, {\"time\": 2, \"b\": \"1200.25\"}]", "")]
    [DataRow("[\n [\n  0,\n  21.5\n ],\n [\n  1,\n  -3\n ],\n [\n  2,\n  1200.25\n ],\n]\n", "")]
    [DataRow("[[\"a\", \"b\"], [7, 21.5], [7, -3], [7, 1200.25]]", "--column b")]
    [DataRow("{\"id\": 7, \"feeds\": [{\"v\": {\"b\": 21.5}}, {\"v\": {\"b\": -3}}, {\"v\": {\"b\": 1200.25}}]}", "")]
    [DataRow("{\"lat\": 7, \"hourly\": {\"time\": [0, 1, 2], \"b\": [21.5, -3, 1200.25]}}", "")]
    [DataRow("{\"b\": {\"1700000000000\": 21.5, \"1700000001000\": -3, \"1700000002000\": 1200.25}}", "")]
    [DataRow("{\"columns\": [\"a\", \"b\"], \"index\": [0, 1, 2], \"data\": [[7, 21.5], [7, -3], [7, 1200.25]]}", "--column b")]
    [DataRow("[\n{\"b\": 21.5},\n{\"b\": -3},\n{\"b\": 1200.25},\n", "")]
    [DataRow("{\"a\":{\"x\":7},\"b\":{\"x\":21.5}}\n{\"a\":{\"x\":NaN},\"b\":{\"x\":-3}}\n{\"b\":{\"x\":1200.25}}\n", "--column b.x")]
    [DataRow("[21.5, 1]\n[-3, 2]\n[1200.25, 3]\n", "--column 1")]
    public void EveryFormGivesTheSameReadings(string text, string options) =>
        Assert.AreEqual("21.5 -3 1200.25", Readings(text, options));

    [TestMethod]
    [DataRow("utf-8", true)]
    [DataRow("utf-16", true)]
    [DataRow("utf-16", false)]
    [DataRow("utf-16BE", true)]
    [DataRow("utf-16BE", false)]
    [DataRow("utf-32", true)]
    [DataRow("latin1", false)]
    public void EveryEncodingGivesTheSameNames(string name, bool marked)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        byte[] file = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("Température,b\r\n1.5,2\r\n")];
        Assert.AreEqual(1.5, Tool.Run($"filter - {Tool.Level} --column température", file).Column("y").Single());
    }

    [TestMethod]
    public void AnotherCodePageIsNamedByItsOption()
    {
        byte[] file = [0xE2, 0xE5, 0xF1, .. ",b\n1.5,2\n"u8];
        Tool.Run($"filter - {Tool.Level} --column вес", file).Fails("--encoding");
        Assert.AreEqual(1.5, Tool.Run($"filter - {Tool.Level} --column вес --encoding windows-1251", file).Column("y").Single());
    }

    [TestMethod]
    [DataRow("a,b\n0,1\n1,\n2,NA\n3,#N/A\n4,null\n5,-\n6,inf\n7\n8,2\n", "--column b", "1 NaN NaN NaN NaN NaN NaN NaN 2")]
    [DataRow("nan\n1\n\"\"\n#N/A\nN/A\n2\n", "", "NaN 1 NaN NaN NaN 2")]
    [DataRow("b\nnan\nnan\n1\n", "", "NaN NaN 1")]
    [DataRow("a,b\n0,ERR\n1,5\n2,6\n", "--column b", "NaN 5 6")]
    [DataRow("d: 5 cm\nd: out of range\nd: 1.2 m\nd: 6 cm\nd: 7 cm\n", "", "5 NaN NaN 6 7")]
    [DataRow("a   b   c\n1   2   3\n4       6\n7   8   9\n", "--column b", "2 NaN 8")]
    [DataRow("1.25\n1.25\n1.25\n1.25\n1.25\n1.25\n1.2", "", "1.25 1.25 1.25 1.25 1.25 1.25")]
    [DataRow("a;b\n0;1,234\n1;2,345\n", "--column b", "1.234 2.345")]
    [DataRow("a;b\n0;1.234\n1;987\n", "--column b --decimal comma", "1234 987")]
    [DataRow("Starting\n1000,512\n1100,498\n", "--column 2", "512 498")]
    [DataRow("time,adc\n0,0x01F6\n1,0x1e5\n2,0\n3,16#0200\n", "", "502 485 0 512")]
    [DataRow("adc=0x01F6\nadc=0x01E5\nadc=0x0200\n", "", "502 485 512")]
    [DataRow("a,b\n0,5\n1,0xFF\n2,6\n", "--column b", "5 NaN 6")]
    [DataRow("temp:4\ntemp:5temp:6,temp:7\ntemp:8\ntemp:2temp:9\n", "", "4 NaN 8 NaN")]
    [DataRow("t:4,h:1\nt:5,h:1t:6,h:1\nt:8,h:1\n", "--column t", "4 NaN 8")]
    [DataRow("[{\"b\": 1}, {\"b\": null}, {}, {\"b\": NaN}, {\"b\": 2}]", "", "1 NaN NaN NaN 2")]
    public void WhatIsNotAReadingIsMissing(string text, string options, string expected) =>
        Assert.AreEqual(expected, Readings(text, options));

    [TestMethod]
    [DataRow("", "", "is empty")]
    [DataRow("a,b\n", "--column b", "no rows of numbers, only a header")]
    [DataRow("PK\u0003\u0004....", "", "save it as CSV")]
    [DataRow("temp,hum\n1.5,2\n", "", "--column from 1 'temp', 2 'hum'")]
    [DataRow("T,RH\n21.5,40\n21.5,41\n21.6,40\n", "", "--column from 1 'T', 2 'RH'")]
    [DataRow("x\u0001\n\u0002y\n5\n\u0003\n", "", "is not text")]
    [DataRow("temp,hum\n1.5,2\n", "--column tmep", "no column 'tmep'")]
    [DataRow("temp,hum\n1.5,2\n", "--column 0", "no column '0'")]
    [DataRow("a,a\n1.5,2\n", "--column a", "several columns named")]
    [DataRow("a,b\nx,2\n", "--column a", "not numbers")]
    [DataRow("a,b\n0,21,5\n1,21,7\n", "--column b", "fewer names")]
    [DataRow("21,5\n21,7\n", "", "--decimal comma")]
    [DataRow("21,5\n22\n21,7\n", "", "--decimal comma")]
    [DataRow("a\tb\n0\t1,234\n", "--column b", "line 2: '1,234' may have a decimal mark or a thousands mark")]
    [DataRow("a;b\n0;1.234\n1;987\n", "--column b", "--decimal")]
    [DataRow("d,b\n01/02/2024,1\n01/03/2024,2\n", "--time d", "--date-order")]
    [DataRow("d,b\nnoon,1\nlater,2\n", "--time d", "not a time")]
    [DataRow("a,b\n1.5,2\n", "--column a --column b --set channels=3", "3 channels")]
    [DataRow("time,east\n0,1189.4\n0.5,1192\n", "--set channels=2", "one column of readings")]
    [DataRow("time,b\n0,x\n1,y\n2,z\n", "", "filtered only if --column names it")]
    [DataRow("t,b\n0,1\n1,1\n2,1\nt,c\n3,9\n", "--column b", "line 6: the header changed on line 5, and has no column 'b'")]
    [DataRow("0,1,2,3,4,5,6,7,8\n5,4,5,4,5,4,5,4,5\n", "--column 2", "series run along the rows")]
    [DataRow("time,0,1,2,3,4,5,6,7\na,5,4,5,4,5,4,5,4\nb,5,4,5,4,5,4,5,4\nc,5,4,5,4,5,4,5,4\n", "--column 2", "sideways")]
    [DataRow("n,adc\n0,0200\n1,01E5\n2,0201\n3,01F6\n", "--column adc", "hexadecimal")]
    [DataRow("[\n [\n  0,\n  21.5\n ],\n [\n  1,\n", "", "cut short")]
    [DataRow("// pairs\n[\n [\n  0,\n  21.5\n ],\n [\n  1,\n  -3\n ]\n]\n", "", "JSON document among other text")]
    [DataRow("a,b\n", "--where a=x", "only a header")]
    [DataRow("[]", "", "is empty")]
    [DataRow("a,b\n1.5,2\n", "--column a --input b", "no input")]
    public void WhatIsAmbiguousIsRefusedWithItsCure(string text, string options, string message) =>
        Tool.Run($"filter - {Tool.Level} {options}", text).Fails(message);

    [TestMethod]
    public void SkippedLinesAreCountedAndTheFirstNamed() => Tool.Run($"filter - {Tool.Level}", "0x1\n1\n2\nx\ny\n3\nz\n4\n").Succeeds()
        .Says("4 lines skipped: line 1 '0x1', line 4 'x', line 5 'y', ...", "4 rows: 0 rejected, 0 missing, 4 lines skipped");

    [TestMethod]
    public void LabelsOnLinesOfTheirOwnMakeOneSample()
    {
        Result result = Tool.Run($"filter - {Tool.Level} --column x --column y", "x: 1\ny: 2\nx: 3\nx: 5\ny: 6\n");
        Assert.AreEqual("1 3 5 / 2 NaN 6", $"{string.Join(' ', result.Column("y1"))} / {string.Join(' ', result.Column("y2"))}");
    }

    [TestMethod]
    public void HexadecimalThatLooksSignedIsNamed() =>
        Tool.Run($"filter - {Tool.Level}", "0xFFF6\n0x0003\n0xFFFE\n0x0001\n").Says("read as unsigned").Succeeds();

    // With no doubt about the start and no reading after it, x is the sum of the inputs, and a missing one holds.
    [TestMethod]
    [DataRow("u,y\n0,0\n2,\n,nan\n5,\n", "--input u")]
    [DataRow("u,y,z\n0,0,1\n2,,1\n,nan,1\n5,,1\n", "--input 1 --column y")]
    [DataRow("0.0,0.0\nnan,2\nnan,nan\nnan,5\n", "--delimiter ,")]
    public void InputsAreReadBesideTheReadings(string text, string options)
    {
        const string Sum = "filter - --set F=1 --set H=1 --set Q=0 --set R=1 --set B=1 ";
        Assert.AreEqual("0 2 4 9", string.Join(' ', Tool.Run(Sum + options, text).Column("x1")));
        Tool.Run(Sum + "--input 1 --input 2", text).Fails("the model has 1 input, but --input names 2");
    }

    [TestMethod]
    public void LinesThatRanTogetherAreNamed() =>
        Tool.Run($"filter - {Tool.Level}", "temp:4\ntemp:5temp:6,temp:7\ntemp:8\n").Says("warning", "line 2").Succeeds();

    [TestMethod]
    [DataRow("stamp,y\n", "2025-03-01 00:00:00.000000,")]
    [DataRow("x;y\n", "nan;")]
    public void ReadingsThatStartLateAreRead(string header, string start) =>
        Assert.AreEqual(1.5, Tool.Run($"filter - {Tool.Level} --column y",
        header + Tool.Lines(Enumerable.Range(0, 2200).Select(k => start + (k < 2100 ? "nan" : "1.5")))).Says("2200 rows").Column("y")[^1]);

    [TestMethod]
    public void AJsonDocumentMayBeOneLongLine() => Assert.HasCount(100000,
        Tool.Run($"filter - {Tool.Level}", $"[{string.Join(',', Enumerable.Repeat("{\"temperature\": 21.5}", 100000))}]").Column("y"));

    [TestMethod]
    public void OversizedInputIsRefused()
    {
        Tool.Run($"filter - {Tool.Level}", "1\n" + new string('7', 3 << 20)).Fails("line 2 is too long");
        Tool.Run("filter none.csv --model -", "F = " + string.Join(' ', Enumerable.Repeat(1, 5000))).Fails("limit is 64 states");
    }

    [TestMethod]
    public void NoDamageToALogCrashesTheReader()
    {
        string[] pieces = ["1", "2.5", ",", ",", ";", "\n", "\n", "\n", " ", "\t", "\"", ":", "x", "-", "#", "nan", "12:00:01", "1/2/24",
            " -> ", "e", "\0", "1e999", "[", "]", "{\"a\":", "}", "time", "0x1F", "="];
        string[] options = ["", "--column 1", "--column 2 --time 1", "--where 1=x"];
        var random = new Random(1);
        for (int trial = 0; trial < 3000; trial++)
        {
            string text = string.Concat(random.GetItems(pieces, random.Next(40)));
            Result result = Tool.Run($"filter - {Tool.Level} {random.GetItems(options, 1)[0]}", text);
            Assert.Contains(result.Code == 0 ? " rejected, " : "error: ", result.Messages, text);
        }
    }

    private static string Readings(string text, string options) =>
        string.Join(' ', Tool.Run($"filter - {Tool.Level} {options}", text).Column("y"));
}
