using System;
using System.Threading;

namespace Mcckf.Nano.Emulator;

/// <summary>Runs the firmware on the compiled-in input or, without one, on the demo source for three seconds.</summary>
internal sealed class Program : ILink, IClock
{
    private readonly byte[] _input = Input.Base64.Length == 0 ? new byte[0] : Convert.FromBase64String(Input.Base64);
    private readonly long _start = DateTime.UtcNow.Ticks;
    private int _read;

    public bool HoldsInput => true;

    public long Microseconds => (DateTime.UtcNow.Ticks - _start) / 10;

    public static void Main()
    {
        var device = new Program();
        new Firmware(device, device, defaults: device._input.Length == 0 ? Settings.Parse(Firmware.DemoSettings) : null).Run();
    }

    public int Read(byte[] buffer, int offset, int count)
    {
        if (_read == _input.Length)
        {
            return _read > 0 || Microseconds > 3000000 ? -1 : 0;
        }

        count = count < _input.Length - _read ? count : _input.Length - _read;
        Array.Copy(_input, _read, buffer, offset, count);
        _read += count;
        return count;
    }

    public int Write(byte[] buffer, int count)
    {
        Console.Write(TextBuffer.Decode(buffer, 0, count));
        return count;
    }

    public void SetBaud(int baud)
    {
    }

    public void Wait(long microseconds) => Thread.Sleep((int)(microseconds / 1000));
}
