namespace Mcckf.Nano.Esp32
{
    internal static class Program
    {
        public static void Main() => new Host().Run(Firmware.DemoSettings);
    }
}
