namespace GridCV.Engine;

/// <summary>Work that cells share.</summary>
internal interface ICached
{
    /// <summary>About how much memory it holds.</summary>
    long Bytes { get; }
}

/// <summary>Keeps an entry on its cache until it is disposed, once.</summary>
internal readonly ref struct Lease<T>(T value, ref int users)
{
    private readonly ref int _users = ref users;

    public T Value { get; } = value;

    public void Dispose() => Interlocked.Decrement(ref _users);
}

/// <summary>
/// One kind of shared work, least recently used first out. A miss recomputes the same bits, so results never depend on it.
/// </summary>
/// <remarks>
/// Only a miss drops anything, and never what is in use. So an entry over the limit still serves cell after cell, and leaves
/// its memory to a later one. Threads that want an entry which is being made help to make it.
/// </remarks>
/// <param name="counters">Counts the hits and misses.</param>
/// <param name="limit">The bytes that it should hold at most, given the size of an entry.</param>
internal sealed class LruCache<TKey, TValue>(CacheCounters counters, Func<long, long> limit)
    where TKey : notnull
    where TValue : class, ICached
{
    private readonly Lock _gate = new();
    private readonly Dictionary<TKey, LinkedListNode<Entry>> _entries = [];
    private readonly LinkedList<Entry> _byUse = [];
    private readonly LanePool _pool = new();

    /// <summary>The size of the newest entry, which is the best guess at the next one's.</summary>
    private long _newest;

    public long Bytes { get; private set; }

    /// <summary>Finds or makes an entry. What it took from its context must not be read after the lease is disposed.</summary>
    public Lease<TValue> Get(TKey key, Func<BuildContext, TValue> make)
    {
        while (true)
        {
            var (entry, found) = Find(key);
            counters.Count(hit: found);
            if (!found)
            {
                Make(entry, make);
            }
            else if (Volatile.Read(ref entry.Value) is null)
            {
                entry.Context.Help();
            }

            // If its maker failed, as by being cancelled, this thread tries for itself.
            if (entry.Value is not null)
            {
                return new Lease<TValue>(entry.Value, ref entry.Users);
            }
        }
    }

    private (Entry Entry, bool Found) Find(TKey key)
    {
        lock (_gate)
        {
            var found = _entries.TryGetValue(key, out var node);
            if (node is null)
            {
                MakeRoom();
                _entries[key] = node = new LinkedListNode<Entry>(new Entry(key, _pool));
            }
            else
            {
                _byUse.Remove(node);
            }

            _byUse.AddFirst(node);
            Interlocked.Increment(ref node.Value.Users);
            return (node.Value, found);
        }
    }

    private void Make(Entry entry, Func<BuildContext, TValue> make)
    {
        try
        {
            var value = make(entry.Context);
            lock (_gate)
            {
                Bytes += _newest = value.Bytes;
                Volatile.Write(ref entry.Value, value);
            }
        }
        catch
        {
            lock (_gate)
            {
                Drop(entry);
            }

            throw;
        }
        finally
        {
            entry.Context.Close();
        }
    }

    private void MakeRoom()
    {
        var room = limit(_newest) - _newest;
        for (var node = _byUse.Last; node is not null && Bytes > room;)
        {
            (var oldest, node) = (node.Value, node.Previous);
            if (Volatile.Read(ref oldest.Users) == 0)
            {
                Drop(oldest);
            }
        }
    }

    private void Drop(Entry entry)
    {
        _entries.Remove(entry.Key, out var node);
        _byUse.Remove(node!);
        _pool.Return(entry.Buffers);
        Bytes -= entry.Value?.Bytes ?? 0;
    }

    private sealed class Entry
    {
        public TValue? Value;
        public int Users;

        public Entry(TKey key, LanePool pool) => (Key, Context) = (key, new BuildContext(length =>
        {
            Buffers.Add(pool.Rent(length));
            return Buffers[^1].Slice(0, length);
        }));

        public TKey Key { get; }

        public BuildContext Context { get; }

        public List<LaneBuffer> Buffers { get; } = [];
    }
}
