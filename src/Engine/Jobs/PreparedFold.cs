using GridCV.Engine.Caching;
using GridCV.Engine.Cells;
using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Engine.Predicting;
using GridCV.Engine.Preparing;
using GridCV.Engine.Projecting;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Jobs;

/// <summary>What a prepared fold depends on, within its job.</summary>
/// <param name="Split">Which assets train.</param>
/// <param name="View">What the factors are given of each frame.</param>
/// <param name="RankLimit">From <see cref="TrainingSet.RankLimitOf"/>.</param>
/// <param name="IsHistory">Whether the held-out streams are cut for histories.</param>
internal readonly record struct FoldKey(Split Split, View View, int RankLimit, bool IsHistory = false)
{
    public static FoldKey Of(Cell cell) =>
        new(cell.Split, cell.Candidate.View, TrainingSet.RankLimitOf(cell.Candidate.Ranks), cell.IsHistory);
}

/// <summary>
/// A fold's training assets and held-out queries, ready for every cell of the fold. The former never see the latter.
/// </summary>
internal sealed class PreparedFold : ICached
{
    private readonly bool _heldOutCompressed;
    private readonly Lazy<AgeLaw> _ageLaw;

    public PreparedFold(Dataset dataset, Job job, FoldKey key, BuildContext context, Preparation? preparation = null)
    {
        var options = job.Options;
        var (training, heldOut) = new Folds(dataset, options, job.OuterFolds).Divide(key.Split);
        Training = new TrainingSet(dataset, training, options.Fit, key.RankLimit, context, key.View, preparation);
        _ageLaw = new(() => new AgeLaw(training, dataset.Timeline));

        var plan = new HeldOutCuts(dataset, options, key.IsHistory);
        Cuts = [.. heldOut.Select(plan.CutsOf)];
        var compression = Training.Compression;
        var compresses = compression is not null;
        var queries = Queries.Of(Cuts, Training.Preparation, stream =>
        {
            var compressed = compresses ? compression!.Apply(stream) : null;
            compresses = compressed is not null;
            return compressed ?? stream;
        });

        // Held-out frames with holes that cannot be patched stay at full size, and meet the expanded basis instead.
        _heldOutCompressed = compresses;
        queries = compresses || compression is null
            ? queries
            : Queries.Of(Cuts, Training.Preparation, stream => stream);
        var rows = compresses ? Training.Streams.Rows : Training.Rows;
        var columns = compresses ? Training.Streams.Columns : Training.Columns;
        var layout = new BatchLayout(queries.Streams);

        // Compressed frames may be rounded as the training frames were. The paper's scores keep every bit.
        var mayRound = compresses && Training.Streams is SingleStreams && !options.Fit.Rules.UsesWholeStreams;
        HeldOut = (mayRound ? SingleStreams.From(i => queries.Streams[i], layout, rows, columns, context) : null)
            ?? PackedStreams.Of(queries.Streams, layout, rows, columns, context);
        AllQueries = new QueryCores(queries.Items, HeldOut.Layout);

        AtFractions = [.. plan.Of(heldOut).Index().Where(cut => !cut.Item.IsRisk).Select(cut => cut.Index)];
        var atFractions = Array.ConvertAll(AtFractions, index => queries.Items[index]);
        var sharesAges = !options.Fit.Rules.UsesWholeStreams && !options.Fit.Exact;
        GridQueries = sharesAges
            ? new(CommonAges.Share(atFractions, queries.Streams), HeldOut.Layout) { IsApproximate = true }
            : new(atFractions, HeldOut.Layout);
    }

    public TrainingSet Training { get; }

    public AgeLaw AgeLaw => _ageLaw.Value;

    /// <summary>Where the held-out streams are cut.</summary>
    public Cuts[] Cuts { get; }

    public PackedStreams HeldOut { get; }

    /// <summary>What a cell of the grid is scored on.</summary>
    public QueryCores GridQueries { get; }

    /// <summary>What a member of the blend forecasts: every one of the <see cref="HeldOutCuts"/>.</summary>
    public QueryCores AllQueries { get; }

    /// <summary>The positions among those of the cuts at fractions of a stream, which are the ones scored.</summary>
    public int[] AtFractions { get; }

    /// <summary>Whether the held-out frames have the size of the packed training frames.</summary>
    public bool IsUniform => _heldOutCompressed || Training.Compression is null;

    public long Bytes => Training.Streams.Bytes + HeldOut.Bytes + (Training.Lives.Count * 256L);

    /// <summary>The cores of some of the queries, in scratch memory.</summary>
    public LaneBuffer CoresOf(QueryCores queries, Basis basis) =>
        queries.Extract(Projection.Of(HeldOut, IsUniform ? basis : Training.Expand(basis)), basis);
}
