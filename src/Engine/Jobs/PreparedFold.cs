using GridCV.Engine.Caching;
using GridCV.Engine.Cells;
using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Engine.Predicting;
using GridCV.Engine.Projecting;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Jobs;

/// <summary>
/// A fold's training assets and held-out queries, ready for every cell of the fold. The former never see the latter.
/// </summary>
internal sealed class PreparedFold : ICached
{
    private readonly bool _heldOutCompressed;

    public PreparedFold(Dataset dataset, Job job, Split split, int rankLimit, BuildContext context)
    {
        var (training, heldOut) = new Folds(dataset, job.Options, job.OuterFolds).Divide(split);
        var options = job.Options;
        Training = new TrainingSet(dataset, training, options.Fit, rankLimit, context);

        var fractions = options.Fit.Rules.ScoreAt(options.ScoreAt);
        var cuts =
            heldOut.Select(asset => Cuts.ForScoring(asset, options.Fit.Rules, fractions, dataset.Timeline)).ToList();
        var compression = Training.Compression;
        var compresses = compression is not null;
        var queries = GridCV.Engine.Predicting.Queries.Of(cuts, Training.Preparation, stream =>
        {
            var compressed = compresses ? compression!.Apply(stream) : null;
            compresses = compressed is not null;
            return compressed ?? stream;
        });

        // Held-out frames with holes that cannot be patched stay at full size, and meet the expanded basis instead.
        _heldOutCompressed = compresses;
        queries = compresses || compression is null
            ? queries
            : GridCV.Engine.Predicting.Queries.Of(cuts, Training.Preparation, stream => stream);
        var (rows, columns) = compresses
            ? (Training.Streams.Rows, Training.Streams.Columns)
            : (Training.Rows, Training.Columns);
        HeldOut = PackedStreams.Of(queries.Streams, new BatchLayout(queries.Streams), rows, columns, context);
        Queries = new QueryCores(queries.Items, HeldOut.Layout);
    }

    public TrainingSet Training { get; }

    public PackedStreams HeldOut { get; }

    public QueryCores Queries { get; }

    /// <summary>Whether the held-out frames have the size of the packed training frames.</summary>
    public bool IsUniform => _heldOutCompressed || Training.Compression is null;

    public long Bytes => Training.Streams.Bytes + HeldOut.Bytes + (Training.Lives.Count * 256L);

    /// <summary>The cores of the queries, in scratch memory.</summary>
    public LaneBuffer HeldOutCores(Basis basis) =>
        Queries.Extract(Projection.Of(HeldOut, IsUniform ? basis : Training.Expand(basis)), basis);
}
