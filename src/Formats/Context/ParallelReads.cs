using System.Runtime.ExceptionServices;

namespace GridCV.Formats.Context;

/// <summary>Reads independent parts on all cores.</summary>
internal static class ParallelReads
{
    /// <summary>
    /// The results in order. Of several faults the first in order is thrown, so that a message never depends on timing.
    /// </summary>
    public static TResult[] Map<TItem, TResult>(IReadOnlyList<TItem> items, Func<TItem, TResult> read)
    {
        if (items.Count == 1)
        {
            return [read(items[0])];
        }

        var results = new TResult[items.Count];
        var faults = new ExceptionDispatchInfo?[items.Count];
        Parallel.For(
            0,
            items.Count,
            new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
            (index, loop) =>
            {
                try
                {
                    results[index] = read(items[index]);
                }
                catch (Exception fault)
                {
                    faults[index] = ExceptionDispatchInfo.Capture(fault);
                    loop.Break();
                }
            });
        faults.FirstOrDefault(fault => fault is not null)?.Throw();
        return results;
    }
}
