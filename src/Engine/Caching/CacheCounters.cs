namespace GridCV.Engine.Caching;

/// <summary>The hits and misses of any number of caches.</summary>
internal sealed class CacheCounters
{
    private long _hits;
    private long _misses;

    public long Hits => Volatile.Read(ref _hits);

    public long Misses => Volatile.Read(ref _misses);

    public void Count(bool hit) => Interlocked.Increment(ref hit ? ref _hits : ref _misses);
}
