using GridCV.Engine.Options;
using GridCV.Engine.Preparing;

namespace GridCV.Engine.Fitting;

/// <summary>One view's part of the grid.</summary>
/// <param name="View">The view.</param>
/// <param name="Ranks">Its rank triples.</param>
/// <param name="TakesAllAlphas">If not, it is tried only at the first round's highest alpha.</param>
internal sealed record ViewGrid(View View, IReadOnlyList<Ranks> Ranks, bool TakesAllAlphas = true)
{
    /// <summary>A frame of fewer values than this is no picture, and by default is taken only as it is.</summary>
    private const int MinPixels = 16;

    /// <summary>The views that a fit can take of some data.</summary>
    public static View[] Possible(Dataset dataset, FitOptions options) =>
        !options.Rules.CleansStreams ? [View.Plain]
        : dataset.Channels is null ? [View.Plain, View.Whitened, View.Sorted]
        : [View.Plain, View.AllChannels];

    /// <summary>The view that takes frames as they are, with no help from the lives.</summary>
    public static View Unsupervised(Dataset dataset, FitOptions options) =>
        Possible(dataset, options).Contains(View.AllChannels) ? View.AllChannels : View.Plain;

    /// <summary>The views that a sweep tries.</summary>
    /// <param name="dataset">The data.</param>
    /// <param name="options">The options of the sweep.</param>
    /// <param name="ranks">The triples for frames as they are.</param>
    /// <param name="notices">Receives any option that does not apply.</param>
    public static ViewGrid[] Of(Dataset dataset, SweepOptions options, IReadOnlyList<Ranks> ranks, List<string> notices)
    {
        if (!options.Fit.Rules.CleansStreams)
        {
            return [new(View.Plain, ranks)];
        }

        if (dataset.Channels is not null)
        {
            notices.AddRange(options.Views is null or [View.Plain]
                ? []
                : [$"The data is a table, so {SweepKey.Views} is not used."]);
            return ForTable(dataset, options, ranks);
        }

        // Whitening gives every direction much the same variance, so that cannot choose the ranks of a view.
        var triesAll = (long)dataset.Rows * dataset.Columns >= MinPixels && options.Fve is null;
        return
        [
            .. (options.Views ?? (triesAll ? Possible(dataset, options.Fit) : [View.Plain])).Distinct().Order()
                .Select(view => ImageView.For(view, dataset.Rows, dataset.Columns) is { } image && options.Fve is null
                    ? new ViewGrid(view, RankGrid.ForColumn(ranks, image.Size()))
                    : new ViewGrid(view, ranks)),
        ];
    }

    /// <summary>
    /// The folds may prefer no screening, so all channels are tried too. A very wide table is spared that, since it is
    /// slow and the unrelated channels would decide the factors.
    /// </summary>
    private static ViewGrid[] ForTable(Dataset dataset, SweepOptions options, IReadOnlyList<Ranks> ranks) =>
        options.KeepChannels ? [new(View.AllChannels, ranks)]
        : ChannelScaling.Varying(dataset.Assets, dataset.Rows).Length
            is > UnrelatedChannels.MaxUnscreened and <= WhiteningLearner.MaxChannels
            ? [new(View.Plain, ranks), new(View.AllChannels, ranks, TakesAllAlphas: false)]
            : [new(View.Plain, ranks)];
}
