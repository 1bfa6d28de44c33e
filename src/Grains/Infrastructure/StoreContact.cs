namespace GridCV.Grains.Infrastructure;

/// <summary>When this silo's regular check of its database has succeeded.</summary>
internal sealed class StoreContact(TimeProvider time)
{
    /// <summary>A longer gap between two successes is an outage.</summary>
    private static readonly TimeSpan MaxGap = TimeSpan.FromSeconds(5);

    private readonly Lock _gate = new();
    private long _last = time.GetTimestamp();
    private TimeSpan _unbroken;

    /// <summary>The time since the last success.</summary>
    public TimeSpan Lost => time.GetElapsedTime(Volatile.Read(ref _last));

    /// <summary>How long the checks have succeeded without an outage. Zero during one.</summary>
    public TimeSpan Unbroken
    {
        get
        {
            lock (_gate)
            {
                return Lost > MaxGap ? TimeSpan.Zero : _unbroken + Lost;
            }
        }
    }

    public void NoteSuccess()
    {
        lock (_gate)
        {
            _unbroken = Unbroken;
            Volatile.Write(ref _last, time.GetTimestamp());
        }
    }
}
