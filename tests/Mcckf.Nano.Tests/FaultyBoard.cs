using System;

namespace Mcckf.Nano.Tests;

/// <summary>A board whose parts fail on demand, and whose receive buffer drops what does not fit, as an ESP32's does.</summary>
internal sealed class FaultyBoard : IBufferedLink, IClock, IBoard, IPinRules, IRebootable, ISensor
{
    public readonly Firmware Firmware;

    /// <summary>The names of the members that throw.</summary>
    public string Failing;
    public int Reboots, Piece = 4096;

    private string _input = "", _output = "";
    private long _now;

    public FaultyBoard(string settings, CustomSensor sensor = null, string failing = "")
    {
        Failing = failing;
        Firmware = new Firmware(this, this, null, this, Settings.Parse(settings), sensor);
    }

    public bool HoldsInput => false;

    public int Capacity => 32;

    public int Unread => _input.Length;

    public long Microseconds => Try("Clock") + _now;

    public void Receive(string text)
    {
        _input += text;
        _input = _input.Length > Capacity ? _input.Substring(0, Capacity) : _input;
    }

    /// <summary>Receives text, polls until it has been read, and returns all that was sent since the last call.</summary>
    public string Send(string text)
    {
        Receive(text);
        do
        {
            Assert.IsTrue(Firmware.Poll());
        }
        while (Unread > 0);
        string output = _output;
        _output = "";
        return output;
    }

    public int Read(byte[] buffer, int offset, int count)
    {
        Try("Receive");
        int length = 0;
        for (; length < count && length < Piece && length < _input.Length; length++)
        {
            buffer[offset + length] = (byte)_input[length];
        }

        _input = length == _input.Length ? "" : _input.Substring(length);
        return length;
    }

    // A write that fails has sent three bytes.
    public int Write(byte[] buffer, int count)
    {
        _output += TextBuffer.Decode(buffer, 0, Failing == "Write" && count > 3 ? 3 : count);
        return Try("Write") + count;
    }

    public void SetBaud(int baud) => Try("SetBaud");

    public void Wait(long microseconds)
    {
        _now += microseconds;
        Try("Wait");
    }

    public ISensor Open(Source source, int pin, int trigger)
    {
        Try("Open");
        return this;
    }

    public void Check(Source source, int pin, int trigger)
    {
        if (source != Source.Adc)
        {
            throw new SettingsException(null, "this image has only source = adc");
        }
    }

    public void ShowRejected(bool lit) => Try("ShowRejected");

    public void Reboot() => Reboots++;

    public double Read() => 7;

    public void Dispose() => Try("Dispose");

    private int Try(string member) => Failing == member ? throw new InvalidOperationException(member + " broke") : 0;
}
