namespace GridCV.Cluster.Tests;

/// <summary>A stopwatch that moves only when the test says so.</summary>
internal sealed class SkippingTime : TimeProvider
{
    private long _now = 1;

    public void Skip(double seconds) => _now += (long)(seconds * TimestampFrequency);

    public override long GetTimestamp() => _now;
}
