using System.Runtime.InteropServices;

namespace GridCV.Throughput;

/// <summary>The processor time of the calling thread, which other work does not add to. Linux only.</summary>
internal sealed class ThreadClock
{
    /// <summary>CLOCK_THREAD_CPUTIME_ID.</summary>
    private const int ThreadTime = 3;

    private double _last = Now();

    /// <summary>The seconds since the last lap, or since the start.</summary>
    public double Lap()
    {
        var before = _last;
        _last = Now();
        return _last - before;
    }

    private static double Now() => GetTime(ThreadTime, out var time) == 0
        ? time.Seconds + (time.Nanoseconds / 1e9)
        : throw new PlatformNotSupportedException("The system does not count a thread's time.");

    [DllImport("libc", EntryPoint = "clock_gettime")]
    private static extern int GetTime(int clock, out TimeSpec time);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct TimeSpec(long Seconds, long Nanoseconds);
}
