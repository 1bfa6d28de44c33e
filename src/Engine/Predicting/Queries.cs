using GridCV.Engine.Preparing;

namespace GridCV.Engine.Predicting;

/// <summary>One prediction to make: an asset as it was when a frame had just arrived.</summary>
/// <param name="Asset">The asset, for its name, life and attributes.</param>
/// <param name="Stream">Which prepared stream holds its frames. Any frames after the newest are not read.</param>
/// <param name="Frame">The number of the newest frame.</param>
/// <param name="Flags">What the preparation noticed.</param>
/// <param name="Missing">What the newest frames lack after screening; null if nothing.</param>
internal readonly record struct Query(Asset Asset, int Stream, int Frame, Warnings Flags, MissingReadings? Missing);

/// <summary>
/// Predictions to make, with the streams behind them. The cuts of one asset share a stream where they can.
/// </summary>
internal sealed record Queries<T>(IReadOnlyList<Query> Items, IReadOnlyList<T> Streams);

internal static class Queries
{
    /// <param name="cuts">What to predict.</param>
    /// <param name="preparation">The model's preparation.</param>
    /// <param name="shrink">
    /// Applied to each prepared stream at once, so that large streams are never held twice.
    /// </param>
    public static Queries<T> Of<T>(IEnumerable<Cuts> cuts, Preparation preparation, Func<Asset, T> shrink)
    {
        var items = new List<Query>();
        var streams = new List<T>();
        foreach (var (asset, counts) in cuts.Where(cut => cut.Counts.Count > 0))
        {
            var longest = new PreparedStream(asset, counts.Max(), preparation);
            var longestIndex = streams.Count;
            streams.Add(shrink(longest.Result));
            foreach (var count in counts)
            {
                var frame = asset.FrameNumbers.Span[count - 1];
                var stream = longest.Serves(frame) ? longest : new PreparedStream(asset, count, preparation);
                var index = stream == longest ? longestIndex : streams.Count;
                items.Add(new Query(asset, index, frame, stream.FlagsAt(frame), stream.MissingAt(frame)));
                if (stream != longest)
                {
                    streams.Add(shrink(stream.Result));
                }
            }
        }

        return new Queries<T>(items, streams);
    }
}
