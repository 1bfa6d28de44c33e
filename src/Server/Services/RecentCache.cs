namespace GridCV.Server.Services;

/// <summary>
/// A small least-recently-used cache of values that take a while to load. Callers that ask at once share one load, and
/// a load that failed is tried again by the next.
/// </summary>
internal sealed class RecentCache<TKey, TValue>(int capacity)
    where TKey : notnull
{
    private readonly OrderedDictionary<TKey, Task<TValue>> _entries = [];

    public Task<TValue> GetAsync(TKey key, Func<Task<TValue>> load)
    {
        lock (_entries)
        {
            if (!_entries.Remove(key, out var entry) || entry.IsFaulted || entry.IsCanceled)
            {
                entry = Task.Run(load);
            }

            _entries.Add(key, entry);
            if (_entries.Count > capacity)
            {
                _entries.RemoveAt(0);
            }

            return entry;
        }
    }
}
