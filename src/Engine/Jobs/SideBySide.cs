using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace GridCV.Engine.Jobs;

/// <summary>Runs long steps on all cores, taking them in order.</summary>
internal static class SideBySide
{
    /// <summary>A step's exception is thrown as it is, and not wrapped.</summary>
    public static void Run(int count, Action<int> step, CancellationToken cancellationToken) =>
        Run(count, step, Environment.ProcessorCount, cancellationToken);

    /// <summary>The same on at most so many threads.</summary>
    public static void Run(int count, Action<int> step, int threads, CancellationToken cancellationToken)
    {
        var options = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellationToken };
        try
        {
            Parallel.ForEach(
                Partitioner.Create(Enumerable.Range(0, count), EnumerablePartitionerOptions.NoBuffering),
                options,
                step);
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }
    }
}
