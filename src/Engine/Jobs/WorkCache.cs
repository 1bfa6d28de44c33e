using GridCV.Engine.Caching;

namespace GridCV.Engine.Jobs;

/// <summary>The shared work of the jobs that are open in a process. They divide its limit evenly.</summary>
internal sealed class WorkCache(long maxBytes = long.MaxValue)
{
    private readonly Dictionary<string, (SharedWork Work, int Users)> _open = [];
    private readonly Lock _gate = new();

    public CacheCounters Counters { get; } = new();

    public long Bytes
    {
        get
        {
            lock (_gate)
            {
                return _open.Values.Sum(open => open.Work.Bytes);
            }
        }
    }

    public long Hits => Counters.Hits;

    public long Misses => Counters.Misses;

    /// <summary>What one job may keep.</summary>
    public long BytesPerJob
    {
        get
        {
            lock (_gate)
            {
                return maxBytes / Math.Max(1, _open.Count);
            }
        }
    }

    /// <summary>A job's work, which is dropped when all who opened it have closed it.</summary>
    public SharedWork Open(string id, Dataset dataset, Job job)
    {
        lock (_gate)
        {
            var (work, users) = _open.GetValueOrDefault(id);
            return (_open[id] = (work ?? new SharedWork(this, dataset, job), users + 1)).Work;
        }
    }

    public void Close(string id)
    {
        lock (_gate)
        {
            if (_open.Remove(id, out var open) && open.Users > 1)
            {
                _open[id] = (open.Work, open.Users - 1);
            }
        }
    }
}
