using GridCV.Engine.Baselines;
using GridCV.Engine.Caching;
using GridCV.Engine.Cells;
using GridCV.Engine.Fitting;

namespace GridCV.Engine.Jobs;

/// <summary>What the cells of one job share. Each kind has its own cache, so that no kind crowds out another.</summary>
internal sealed class SharedWork
{
    /// <summary>
    /// A cache may hold this much, or an eighth of the dataset. More would buy little: a fold that is a large part of
    /// its dataset is quick to prepare again, compared with its cells.
    /// </summary>
    private const long MinCacheBytes = 32L << 20;

    public SharedWork(WorkCache cache, Dataset dataset, Job job)
    {
        var wanted = Math.Max(MinCacheBytes, dataset.Bytes / 8);
        long Limit() => Math.Min(wanted, cache.BytesPerJob / 2);

        // The threads of a large job work on one fold at a time, or on a few if there are many cores to keep busy.
        var maxLarge = dataset.IsLarge ? 1 + (Environment.ProcessorCount / 4) : int.MaxValue;

        // Every round takes the folds in the same order, so unless all of them fit, each would be dropped before its
        // next use.
        var splits = (double)Math.Max(1, job.OuterFolds) * job.Options.Folds * job.Options.Repeats;
        Folds = new(cache.Counters, size => splits * size <= Limit() ? Limit() : 0) { MaxLarge = maxLarge };
        Starts = new(cache.Counters, _ => Limit());
        StartScores = new(cache.Counters, _ => Limit());

        // The cells that use these come one after another, and not again.
        HazardFolds = new(cache.Counters, _ => 0) { MaxLarge = maxLarge };
        Completions = new(cache.Counters, _ => 0) { MaxLarge = maxLarge };
        StartStatistics = new(cache.Counters, _ => 0);
    }

    public LruCache<(Split Split, int RankLimit), PreparedFold> Folds { get; }

    public LruCache<(Split Split, int RankLimit, Candidate Source), HazardFold> HazardFolds { get; }

    public LruCache<(Split Split, int RankLimit), Completion> Completions { get; }

    /// <summary>By <see cref="Cell.Family"/>.</summary>
    public LruCache<Cell, Start> Starts { get; }

    /// <summary>By <see cref="Cell.Family"/>.</summary>
    public LruCache<Cell, StartStatistics> StartStatistics { get; }

    /// <summary>By <see cref="Cell.Family"/>: the result of every alpha whose fit is the start.</summary>
    public LruCache<Cell, CachedResult> StartScores { get; }

    public long Bytes => Folds.Bytes + HazardFolds.Bytes + Completions.Bytes + Starts.Bytes + StartStatistics.Bytes
        + StartScores.Bytes;

    public sealed record CachedResult(CellResult Result) : ICached
    {
        public long Bytes => (Result.Errors.Length * sizeof(float)) + 512;
    }
}
