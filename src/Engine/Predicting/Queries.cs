using GridCV.Engine.Preparing;

namespace GridCV.Engine.Predicting;

/// <summary>One prediction to make: an asset as it was when a frame had just arrived.</summary>
/// <param name="Asset">The asset, for its name and life.</param>
/// <param name="Stream">Which prepared stream holds its frames. Any frames after the newest are not read.</param>
/// <param name="Frame">The number of the newest frame.</param>
/// <param name="Flags">What the preparation noticed.</param>
internal readonly record struct Query(Asset Asset, int Stream, int Frame, Warnings Flags);

/// <summary>
/// Predictions to make, with the streams behind them. The cuts of one asset share a stream where they can.
/// </summary>
internal sealed record Queries(IReadOnlyList<Query> Items, IReadOnlyList<Asset> Streams)
{
    /// <param name="cuts">What to predict.</param>
    /// <param name="preparation">The model's preparation.</param>
    /// <param name="shrink">
    /// Applied to each prepared stream at once, so that large streams are never held twice.
    /// </param>
    public static Queries Of(IEnumerable<Cuts> cuts, Preparation preparation, Func<Asset, Asset> shrink)
    {
        var items = new List<Query>();
        var streams = new List<Asset>();
        foreach (var (asset, counts) in cuts.Where(cut => cut.Counts.Count > 0))
        {
            var longest = new PreparedStream(asset, counts.Max(), preparation);
            var longestIndex = streams.Count;
            streams.Add(shrink(longest.Result));
            foreach (var count in counts)
            {
                var frame = asset.FrameNumbers.Span[count - 1];
                if (longest.Serves(frame))
                {
                    items.Add(new Query(asset, longestIndex, frame, longest.FlagsAt(frame)));
                    continue;
                }

                var own = new PreparedStream(asset, count, preparation);
                items.Add(new Query(asset, streams.Count, frame, own.FlagsAt(frame)));
                streams.Add(shrink(own.Result));
            }
        }

        return new Queries(items, streams);
    }
}
