using GridCV.Engine.Numerics;

namespace GridCV.Engine.Caching;

/// <summary>Work that cells share.</summary>
internal interface ICached
{
    /// <summary>About how much memory it holds.</summary>
    long Bytes { get; }
}

/// <summary>Any value, with its size, so that it can be cached.</summary>
internal sealed record Sized<T>(T Value, long Bytes) : ICached;

/// <summary>Keeps a cache entry from being evicted until it is disposed. Dispose it only once.</summary>
internal readonly ref struct Lease<T>(T value, ref int leases)
{
    private readonly ref int _leases = ref leases;

    public T Value { get; } = value;

    public void Dispose() => Interlocked.Decrement(ref _leases);
}

/// <summary>
/// A least-recently-used cache for one kind of shared work. A miss recomputes the same bits, so results never depend
/// on what is cached.
/// </summary>
/// <remarks>
/// Entries are evicted only on a miss, and never while leased. So even an entry larger than the limit serves
/// consecutive cells, and its buffers are then reused. A thread that asks for an entry while another is building it
/// helps with the building.
/// </remarks>
/// <param name="counters">Counts the hits and misses.</param>
/// <param name="limit">The bytes that it should hold at most, given the size of an entry.</param>
internal sealed class LruCache<TKey, TValue>(CacheCounters counters, Func<long, long> limit)
    where TKey : notnull
    where TValue : class, ICached
{
    private const long LargeBytes = 16L << 20;

    /// <summary>A thread waits for room for ten seconds at most, so two caches cannot wait for each other.</summary>
    private const int MaxChecks = 2000;

    private static readonly TimeSpan CheckInterval = TimeSpan.FromMilliseconds(5);

    private readonly Lock _gate = new();
    private readonly Dictionary<TKey, LinkedListNode<Entry>> _entries = [];
    private readonly LinkedList<Entry> _byUse = [];
    private readonly LanePool _pool = new(headroom: 0.25);

    /// <summary>The size of the newest entry, which is the best guess at the next one's.</summary>
    private long _newestBytes;
    private long _uses;

    public long Bytes { get; private set; }

    /// <summary>The large entries that may be in use at once.</summary>
    public int MaxLarge { get; init; } = int.MaxValue;

    /// <summary>Finds or builds an entry. Its buffers may be reused as soon as the lease is disposed.</summary>
    public Lease<TValue> Get(TKey key, Func<BuildContext, TValue> build)
    {
        while (true)
        {
            WaitForRoom(key);
            var (entry, found) = LeaseOrAdd(key);
            counters.Count(hit: found);
            if (!found)
            {
                Build(entry, build);
            }
            else if (Volatile.Read(ref entry.Value) is null)
            {
                entry.Context.Help();
            }

            // If the thread that was building the entry failed or was cancelled, this thread tries again.
            if (entry.Value is not null)
            {
                return new Lease<TValue>(entry.Value, ref entry.Leases);
            }
        }
    }

    /// <summary>
    /// Holds back a new large entry until the other threads have done with the old one, so that its memory is reused.
    /// An entry is done with once two checks in a row find no use of it, since a thread lets go between its cells.
    /// </summary>
    private void WaitForRoom(TKey key)
    {
        var usesBefore = -1L;
        for (var check = 0; check < MaxChecks; check++)
        {
            lock (_gate)
            {
                if (_newestBytes < LargeBytes || _entries.Count < MaxLarge || _entries.ContainsKey(key)
                    || (_uses == usesBefore && _byUse.All(entry => Volatile.Read(ref entry.Leases) == 0)))
                {
                    return;
                }

                usesBefore = _uses;
            }

            Thread.Sleep(CheckInterval);
        }
    }

    private (Entry Entry, bool Found) LeaseOrAdd(TKey key)
    {
        lock (_gate)
        {
            var found = _entries.TryGetValue(key, out var node);
            if (node is null)
            {
                EvictForNewEntry();
                _entries[key] = node = new LinkedListNode<Entry>(new Entry(key, _pool));
            }
            else
            {
                _byUse.Remove(node);
            }

            _byUse.AddFirst(node);
            _uses++;
            Interlocked.Increment(ref node.Value.Leases);
            return (node.Value, found);
        }
    }

    private void Build(Entry entry, Func<BuildContext, TValue> build)
    {
        try
        {
            var value = build(entry.Context);
            lock (_gate)
            {
                _newestBytes = value.Bytes;
                Bytes += _newestBytes;
                Volatile.Write(ref entry.Value, value);
            }
        }
        catch
        {
            lock (_gate)
            {
                Evict(entry);
            }

            throw;
        }
        finally
        {
            entry.Context.Close();
        }
    }

    private void EvictForNewEntry()
    {
        var allowedBytes = limit(_newestBytes) - _newestBytes;
        for (var node = _byUse.Last; node is not null && Bytes > allowedBytes;)
        {
            var oldest = node.Value;
            node = node.Previous;
            if (Volatile.Read(ref oldest.Leases) == 0)
            {
                Evict(oldest);
            }
        }
    }

    private void Evict(Entry entry)
    {
        _entries.Remove(entry.Key, out var node);
        _byUse.Remove(node!);
        entry.Buffers.ForEach(_pool.Return);
        Bytes -= entry.Value?.Bytes ?? 0;
    }

    private sealed class Entry
    {
        public TValue? Value;
        public int Leases;

        public Entry(TKey key, LanePool pool)
        {
            Key = key;
            Context = new BuildContext(length =>
            {
                Buffers.Add(pool.Rent(length));
                return Buffers[^1].Slice(0, length);
            });
        }

        public TKey Key { get; }

        public BuildContext Context { get; }

        public List<LaneBuffer> Buffers { get; } = [];
    }
}
