using GridCV.Engine.Baselines;
using GridCV.Engine.Caching;
using GridCV.Engine.Cells;
using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;
using GridCV.Engine.Preparing;

namespace GridCV.Engine.Jobs;

/// <summary>What the cells of one job share. Each kind has its own cache, so that no kind crowds out another.</summary>
internal sealed class SharedWork
{
    /// <summary>The largest entry of <see cref="Signals"/>. That holds one for each alpha of a usual round.</summary>
    public const long MaxSignalBytes = 1L << 20;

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
        Scores = new(cache.Counters, _ => Limit());
        Moments = new(cache.Counters, _ => Limit());
        FrameFits = new(cache.Counters, _ => Limit());
        Preparations = new(cache.Counters, _ => Limit());
        Signals = new(cache.Counters, _ => Math.Min(Limit(), MaxSignalBytes * 12));

        // The cells that use these come one after another, and not again.
        HazardFolds = new(cache.Counters, _ => 0) { MaxLarge = maxLarge };
        Completions = new(cache.Counters, _ => 0) { MaxLarge = maxLarge };
        StartStatistics = new(cache.Counters, _ => 0);
    }

    public LruCache<FoldKey, PreparedFold> Folds { get; }

    public LruCache<(FoldKey Fold, Candidate Source), HazardFold> HazardFolds { get; }

    public LruCache<FoldKey, Completion> Completions { get; }

    /// <summary>By fold and <see cref="TrainingSet.FilterSpace"/>.</summary>
    public LruCache<(FoldKey Fold, (int, int) Space), FrameMoments> Moments { get; }

    /// <summary>All ranks of time and all laws share these.</summary>
    public LruCache<(FoldKey Fold, double Alpha, int P1, int P2), FrameFit> FrameFits { get; }

    /// <summary>The training frames' projections on those, which the same cells share.</summary>
    public LruCache<(FoldKey Fold, double Alpha, int P1, int P2), Sized<LaneBuffer>> Signals { get; }

    /// <summary>They are small, and make it quick to prepare a fold again for a later round.</summary>
    public LruCache<(Split Split, View View), Sized<Preparation>> Preparations { get; }

    /// <summary>By <see cref="Cell.Family"/>.</summary>
    public LruCache<Cell, Start> Starts { get; }

    /// <summary>By <see cref="Cell.Family"/>.</summary>
    public LruCache<Cell, StartStatistics> StartStatistics { get; }

    /// <summary>The results of cells that stand for others, by <see cref="TrainingSet.Feasible"/>.</summary>
    public LruCache<(FoldKey Fold, Candidate Fitted), Sized<CellResult>> Scores { get; }

    public long Bytes => Folds.Bytes + HazardFolds.Bytes + Completions.Bytes + Starts.Bytes + StartStatistics.Bytes
        + Scores.Bytes + Moments.Bytes + FrameFits.Bytes + Signals.Bytes + Preparations.Bytes;
}
