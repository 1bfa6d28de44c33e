namespace GridCV.Grains.Infrastructure;

internal static class Batches
{
    /// <summary>A message or a statement stays well below any limit of Orleans, a pooler or a time-out.</summary>
    public const int MaxBytes = 4 << 20;
    public const int MaxCount = 16_384;

    /// <summary>Cuts the items, in order, into batches within both limits. An oversized item goes alone.</summary>
    public static List<T[]> Split<T>(IEnumerable<T> items, Func<T, int> sizeOf)
    {
        var batches = new List<T[]>();
        var batch = new List<T>();
        var bytes = 0L;
        foreach (var item in items)
        {
            if (batch.Count == MaxCount || (batch.Count > 0 && bytes + sizeOf(item) > MaxBytes))
            {
                batches.Add([.. batch]);
                batch.Clear();
                bytes = 0;
            }

            batch.Add(item);
            bytes += sizeOf(item);
        }

        batches.Add([.. batch]);
        return batches;
    }
}
