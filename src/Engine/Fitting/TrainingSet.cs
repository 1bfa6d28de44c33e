using System.Numerics;
using GridCV.Engine.Caching;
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
    private readonly IReadOnlyList<Asset> _assets;

    /// <param name="dataset">Gives the frame size and the channels.</param>
    /// <param name="assets">The training assets.</param>
    /// <param name="options">How to prepare them.</param>
    /// <param name="rankLimit">From <see cref="RankLimitOf"/>.</param>
    /// <param name="context">What to make it with.</param>
    public TrainingSet(
        Dataset dataset, IReadOnlyList<Asset> assets, FitOptions options, int rankLimit, BuildContext context)
    {
        Preparation = PreparationLearner.Learn(dataset, assets, options);
        Rows = Preparation.RowsOf(dataset.Rows);
        Columns = dataset.Columns;

        // Streams are prepared one at a time in scratch memory, so that a large dataset is never copied whole.
        _assets = assets;
        var layout = new BatchLayout([.. assets.Select(Preparation.FrameNumbersOf)]);
        var compression = options.Exact || rankLimit == 0
            ? null
            : Compression.Learn(Prepared, layout, Rows, Columns, rankLimit);
        var compressed = compression?.Pack(Prepared, layout, context);
        Compression = compressed is null ? null : compression;
        Streams = compressed ?? (Preparation.ChangesValues()
            ? StoredStreams.From(Prepared, layout, Rows, Columns, context)!
            : PackedStreams.Of([.. assets.Select(Screened)], layout, Rows, Columns, context));
        Lives = new TrainingLives(assets, Streams.Layout);

        var most = rankLimit == 0 ? MaxRankByVariance : rankLimit;
        RowDirections = Spectrum.Of(Streams.RowScatter, Streams.Rows, Math.Min(most, Streams.Rows)).Directions;
        ColumnDirections =
            Spectrum.Of(Streams.ColumnScatter, Streams.Columns, Math.Min(most, Streams.Columns)).Directions;
    }

    /// <summary>The highest rank that the fraction of variance explained may choose.</summary>
    public static int MaxRankByVariance => 32;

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
    /// not from the grid, so that a cell is the same in every sweep. Ranks by variance get 0, no compression, as they
    /// must see all the variance.
    /// </summary>
    public static int RankLimitOf(Ranks ranks) =>
        ranks == Ranks.ByVariance
            ? 0
            : (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(4, Math.Max(ranks.P1, ranks.P2)));

    /// <summary>One of the assets, prepared but not compressed. It may be in scratch memory.</summary>
    public Asset Prepared(int index) => Preparation.Apply(_assets[index], inScratch: true);

    /// <summary>A fitted basis, for frames that are prepared but not compressed.</summary>
    public Basis Expand(Basis basis) => Compression?.Expand(basis) ?? basis;

    public void CheckFits(Ranks ranks)
    {
        if (ranks.P1 > Rows || ranks.P2 > Columns || ranks.P3 > Streams.Layout.LastFrame)
        {
            throw new FitException(
                $"Ranks {ranks} exceed the prepared training streams, "
                + $"which are {Rows} x {Columns} x {Streams.Layout.LastFrame}.");
        }
    }

    private Asset Screened(Asset asset) => Preparation.Apply(asset, inScratch: false);
}
