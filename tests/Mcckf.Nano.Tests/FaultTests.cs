namespace Mcckf.Nano.Tests;

/// <summary>The firmware neither stops nor invents a reading.</summary>
[TestClass]
public class FaultTests
{
    private const string Serial = "model = level\nfields = y\n", Adc = Serial + "dt = 0.01\nsource = adc\npin = 6\n";
    private const string Lost = "# error: input was lost, so a line was discarded: send more slowly\n";

    [TestMethod]
    public void AFaultInAnyPartIsReportedAndSamplingGoesOn()
    {
        foreach (string part in new[] { "Receive", "Write", "Wait", "Clock" })
        {
            var board = new FaultyBoard(Adc);
            board.Send("");
            board.Failing = part;
            string sent = board.Send("") + board.Send("");
            board.Failing = "";
            Assert.Contains("# error: InvalidOperationException " + part + " broke\n", sent + board.Send(""));
            Assert.EndsWith("7\n", board.Send("") + board.Send(""));
            Assert.AreEqual(0, board.Reboots);
        }
    }

    [TestMethod]
    public void AFaultAtTheStartIsReportedAndCommandsWork()
    {
        foreach (string part in new[] { "Open", "SetBaud", "Clock" })
        {
            var board = new FaultyBoard(Adc, failing: part) { Failing = "" };
            string sent = board.Send("stats\n");
            Assert.Contains(part + " broke\n", sent);
            Assert.Contains("# ok stats", sent);
        }
    }

    [TestMethod]
    public void AFailedLedCostsNoRow()
    {
        var board = new FaultyBoard(Serial) { Failing = "ShowRejected" };
        Assert.AreEqual("y\n1\n1\n1\n900\n# error: InvalidOperationException ShowRejected broke\n", board.Send("1\n1\n1\n900\n"));
    }

    [TestMethod]
    public void OnlyAFaultThatLastsRebootsTheBoard()
    {
        foreach (string part in new[] { "Receive", "Write" })
        {
            var board = new FaultyBoard(Adc);
            for (int poll = 0; poll < 300; poll++)
            {
                board.Failing = poll % 100 == 99 ? "" : part;
                board.Send("");
            }

            Assert.AreEqual(0, board.Reboots);
            for (int poll = 0; poll < 101; poll++)
            {
                board.Failing = part;
                board.Send("");
            }

            Assert.IsTrue(board.Reboots > 0, part);
        }
    }

    [TestMethod]
    public void ARowThatWasHalfSentIsNotSentAgainOrLeftToPassForANumber()
    {
        var board = new FaultyBoard(Serial);
        board.Send("1\n");
        board.Failing = "Write";
        string sent = board.Send("1.2345\n");
        board.Failing = "";
        Assert.AreEqual("1.2# error: InvalidOperationException Write broke\n2\n", sent + board.Send("2\n"));
        Assert.Contains(" dropped=1 ", board.Send("stats\n"));
    }

    [TestMethod]
    public void ALineThatAFailedReadCutIsDiscarded()
    {
        var board = new FaultyBoard(Serial);
        board.Send("1\n2");
        board.Failing = "Receive";
        board.Send("");
        board.Failing = "";
        Assert.AreEqual(Lost + "3\n", board.Send("5\n3\n"));
    }

    [TestMethod]
    public void AnOverflowDiscardsTheSplicedLineAndNoOther()
    {
        for (int piece = 1; piece < 40; piece += 5)
        {
            // The buffer ends after the 1 of 16.5, and the rest would join the tail of 19.5 as 19.5 or 1.5.
            var board = new FaultyBoard(Serial) { Piece = piece };
            string sent = board.Send("10.25\n11.5\n12.5\n13.5\n14.5\n15.5\n16.5\n17.5\n18.5\n19") + board.Send(".5\n20.5\n");
            Assert.AreEqual("y\n10.25\n11.5\n12.5\n13.5\n14.5\n15.5\n" + Lost + "20.5\n", sent);
            Assert.Contains(" overflows=1 ", board.Send("stats\n"));
        }
    }

    [TestMethod]
    public void NoPatternOfOverflowsInventsAReading()
    {
        var noise = new Noise(1);
        var board = new FaultyBoard(Serial);
        string stream = "";
        for (int k = 100; k < 700; k++)
        {
            stream += k + "" + k + "\r\n";
        }

        for (int at = 0, length; at < stream.Length; at += length)
        {
            length = 1 + (int)(noise.Uniform() * 24);
            board.Receive(stream.Substring(at, at + length < stream.Length ? length : stream.Length - at));
            board.Piece = 1 + (int)(noise.Uniform() * 40);
            board.Firmware.Poll();
        }

        string sent = board.Send("");
        foreach (string row in sent.Split('\n'))
        {
            bool sample = row.Length == 6 && row.Substring(0, 3) == row.Substring(3);
            Assert.IsTrue(sample || row == "" || row == "y" || row + "\n" == Lost, row);
        }

        Assert.IsTrue(Check.Count(sent, Lost) > 10 && board.Firmware.Statistics.Samples > 300);
    }

    [TestMethod]
    public void ASensorThatCannotBeOpenedAgainGivesMissingReadings()
    {
        var board = new FaultyBoard(Adc) { Failing = "Open" };
        Assert.Contains("Open broke", board.Send("pin = 7\napply\n"));
        Assert.StartsWith("\n", board.Send("") + board.Send(""));
        Assert.Contains("needs source = serial", board.Send("1\n"));
        board.Failing = "";
        Assert.EndsWith("# ok reset\ny\n7\n", board.Send("reset\n"));
    }

    [TestMethod]
    public void ABoardsOwnRulesTakeThePlaceOfTheEsp32s()
    {
        var board = new FaultyBoard(Adc);
        Assert.AreEqual("y\n7\n", board.Send(""));
        Assert.Contains("# error: this image has only source = adc; the staged", board.Send("source = echo\napply\n"));
    }
}
