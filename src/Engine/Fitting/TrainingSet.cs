using System.Numerics;
using GridCV.Engine.Caching;
using GridCV.Engine.Data;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Engine.Preparing;
using GridCV.Engine.Projecting;
using GridCV.Engine.Regression;

namespace GridCV.Engine.Fitting;

/// <summary>
/// Training assets made ready for any number of fits: prepared, compressed where that is safe, and packed.
/// </summary>
internal sealed class TrainingSet
{
    /// <summary>A table has at least this many leading directions, which the signals of the heads start from.</summary>
    public const int TableDirections = 8;

    /// <summary>A filter draws on this many leading directions of each side of an image, or of a long column.</summary>
    private const int FilterDirections = 12, LongColumnDirections = 64;

    private readonly Timeline _timeline;

    /// <param name="dataset">Gives the frame size and the channels.</param>
    /// <param name="assets">The training assets.</param>
    /// <param name="options">How to prepare them.</param>
    /// <param name="rankLimit">From <see cref="RankLimitOf"/>.</param>
    /// <param name="context">What to make it with.</param>
    /// <param name="view">What the factors are given of each frame.</param>
    /// <param name="preparation">That of these assets in this view, if it has been learned.</param>
    public TrainingSet(
        Dataset dataset, IReadOnlyList<Asset> assets, FitOptions options, int rankLimit, BuildContext context,
        View view = View.Plain, Preparation? preparation = null)
    {
        Preparation = preparation ?? PreparationLearner.Learn(dataset, assets, view, options, context);
        (Rows, Columns) = Preparation.ShapeOf(dataset.Rows, dataset.Columns);
        _timeline = dataset.Timeline;

        // Streams are prepared one at a time in scratch memory, so that a large dataset is never copied whole.
        Assets = assets;
        IsTable = Preparation.Find<ChannelScaling>() is not null;
        var layout = new BatchLayout(context.Map(assets, Preparation.FrameNumbersOf));

        // A filter may need a table's weakest directions, so one that is narrow enough to be whitened stays whole.
        IsTableLike = IsTable || Preparation.Find<ImageView>() is not null;
        var staysWhole = options.Exact || (IsTableLike && Rows <= WhiteningLearner.MaxChannels);
        var compression = staysWhole ? null : Compression.Learn(Prepared, layout, Rows, Columns, rankLimit);
        var compressed = compression?.Pack(Prepared, layout, context);
        Compression = compressed is null ? null : compression;
        Streams =
            compressed ?? PackWhole(assets, layout, dataset.Channels is not null || IsTableLike, options, context);
        Lives = new TrainingLives(assets, Streams.Layout);

        var most = rankLimit == 0 ? MaxRankByVariance : rankLimit;
        var mostRows = IsTableLike ? Math.Max(most, TableDirections) : most;
        RowDirections = Spectrum.Of(Streams.RowScatter, Streams.Rows, Math.Min(mostRows, Streams.Rows)).Directions;
        ColumnDirections = LeadingColumns(Math.Min(most, Streams.Columns));
    }

    /// <summary>The highest rank that the fraction of variance explained may choose.</summary>
    public static int MaxRankByVariance => 32;

    public IReadOnlyList<Asset> Assets { get; }

    /// <summary>Whether the rows are scaled channels.</summary>
    public bool IsTable { get; }

    /// <summary>Whether the rows are those, or the numbers of an image's view.</summary>
    public bool IsTableLike { get; }

    public Preparation Preparation { get; }

    /// <summary>The rows of a prepared frame, before compression.</summary>
    public int Rows { get; }

    public int Columns { get; }

    public Compression? Compression { get; }

    public PackedStreams Streams { get; }

    public TrainingLives Lives { get; }

    public Factor RowDirections { get; }

    public Factor ColumnDirections { get; }

    /// <summary>
    /// The highest image rank that a training set serves: 4, 8, 16 and so on. It follows from a cell's own ranks and
    /// not from the grid, so that a cell is the same in every sweep. Ranks by variance, which are not known in advance,
    /// get 0.
    /// </summary>
    public static int RankLimitOf(Ranks ranks) =>
        ranks == Ranks.ByVariance
            ? 0
            : (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(4, Math.Max(ranks.P1, ranks.P2)));

    /// <summary>One of the assets, prepared but not compressed. It may be in scratch memory.</summary>
    public Asset Prepared(int index) => Preparation.Apply(Assets[index], inScratch: true);

    /// <summary>A fitted basis, for frames that are prepared but not compressed.</summary>
    public Basis Expand(Basis basis) => Compression?.Expand(basis) ?? basis;

    /// <summary>
    /// What is really fitted for a candidate under the live protocol. Screening may leave fewer channels than P1. A
    /// filter needs every entry, so frames with holes are fitted as at alpha = 1, on their observed entries.
    /// </summary>
    public Candidate Feasible(Candidate candidate) => candidate with
    {
        Alpha = Streams.HasHoles ? 1 : candidate.Alpha,
        Ranks = Preparation.Find<ChannelScaling>() is { Unrelated.Length: > 0 }
            ? candidate.Ranks with { P1 = Math.Min(candidate.Ranks.P1, Rows) }
            : candidate.Ranks,
    };

    /// <summary>How many directions of the rows and of the columns the filters of some ranks draw on.</summary>
    public (int Rows, int Columns) FilterSpace(Ranks ranks)
    {
        int Along(int size, int rank) => Math.Min(size, Math.Max(
            (int)BitOperations.RoundUpToPowerOf2((uint)rank),
            Math.Min(Streams.Rows, Streams.Columns) > 1 ? FilterDirections
            : size > WhiteningLearner.MaxChannels ? LongColumnDirections
            : size));
        return (Along(Streams.Rows, ranks.P1), Along(Streams.Columns, ranks.P2));
    }

    /// <summary>The sums from which the filters in such a space are fitted.</summary>
    public FrameMoments MomentsIn((int Rows, int Columns) space) => new(
        Streams,
        Assets,
        _timeline,
        Spectrum.Of(Streams.RowScatter, Streams.Rows, space.Rows).Directions,
        LeadingColumns(space.Columns));

    public void CheckFits(Ranks ranks)
    {
        if (ranks.P1 > Rows || ranks.P2 > Columns || ranks.P3 > Streams.Layout.LastFrame)
        {
            throw new FitException(
                $"Ranks {ranks} exceed the prepared training streams, "
                + $"which are {Rows} x {Columns} x {Streams.Layout.LastFrame}.");
        }
    }

    private Factor LeadingColumns(int rank) => Streams.Columns == 1
        ? Factor.Identity(1)
        : Spectrum.Of(Streams.ColumnScatter, Streams.Columns, rank).Directions;

    /// <summary>
    /// Packs frames that are not compressed, in a way that keeps large folds from filling the memory.
    /// </summary>
    private PackedStreams PackWhole(
        IReadOnlyList<Asset> assets, BatchLayout layout, bool hasChannels, FitOptions options, BuildContext context)
    {
        const long MaxTableBytes = 8L << 20;
        const long MaxImageBytes = 96L << 20;
        if (!Preparation.ChangesValues())
        {
            var screened = assets.Select(asset => Preparation.Apply(asset, inScratch: false));
            return PackedStreams.Of([.. screened], layout, Rows, Columns, context);
        }

        var bytes = PackedStreams.BytesOf(layout, Rows * Columns);
        if (!hasChannels && bytes > MaxImageBytes)
        {
            return new RecomputedStreams(Prepared, layout, Rows, Columns, context);
        }

        // Single precision rounds a standardised channel by about a ten-millionth of its spread.
        var mayRound = hasChannels && options is { Exact: false, Standardize: true, Rules.CleansStreams: true };
        return mayRound && bytes > MaxTableBytes
            && SingleStreams.From(Prepared, layout, Rows, Columns, context) is { } singles
                ? singles
                : StoredStreams.From(Prepared, layout, Rows, Columns, context)!;
    }
}
