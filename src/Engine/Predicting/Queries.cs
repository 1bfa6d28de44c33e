namespace GridCV.Engine;

/// <summary>One prediction to make: an asset as it was when a frame had just arrived.</summary>
/// <param name="Asset">The asset, for its name and life.</param>
/// <param name="Stream">
/// Which prepared stream holds its frames. The stream may go on past the frame; the rest is not read.
/// </param>
/// <param name="Frame">The number of the newest frame.</param>
/// <param name="Flags">What the preparation noticed.</param>
internal readonly record struct Query(Asset Asset, int Stream, int Frame, Warnings Flags);

/// <summary>An asset, and after how many of its observed frames to predict.</summary>
internal readonly record struct Cuts(Asset Asset, IReadOnlyList<int> Counts)
{
    public static Cuts Whole(Asset asset) => new(asset, [asset.FrameCount]);

    /// <summary>
    /// The cuts that score an asset of known life. The paper scores whole streams. The live protocol cuts at fractions of the
    /// stream's length, never before its first observed frame, and ignores frames taken after its life ended.
    /// </summary>
    public static Cuts ForScoring(Asset asset, Protocol protocol, IReadOnlyList<double> fractions, Timeline timeline)
    {
        var alive = protocol == Protocol.Paper ? asset.FrameCount : asset.CountUpTo(timeline.FrameAt(asset.Life!.Value));
        if (alive == 0)
        {
            return new Cuts(asset, []);
        }

        var length = asset.FrameNumbers.Span[alive - 1];
        return new Cuts(asset, [.. fractions.Select(
            f => Math.Max(1, asset.CountUpTo((int)Math.Round(f * length, MidpointRounding.AwayFromZero))))]);
    }
}

/// <summary>
/// Predictions to make, with the streams behind them. The cuts of one asset share a stream where screening agrees.
/// </summary>
internal sealed record Queries(IReadOnlyList<Query> Items, IReadOnlyList<Asset> Streams)
{
    /// <param name="cuts">What to predict.</param>
    /// <param name="preparation">The model's preparation.</param>
    /// <param name="shrink">Applied to each prepared stream at once, so that large streams are never all in memory twice.</param>
    public static Queries Of(IEnumerable<Cuts> cuts, Preparation preparation, Func<Asset, Asset> shrink)
    {
        var (items, streams) = (new List<Query>(), new List<Asset>());
        foreach (var (asset, counts) in cuts.Where(cut => cut.Counts.Count > 0))
        {
            var scaled = preparation.Scale(asset);
            int Add(int count, int[] glitches)
            {
                streams.Add(shrink(preparation.Finish(scaled.FirstFrames(count), glitches)));
                return streams.Count - 1;
            }

            var sharedGlitches = preparation.Glitches(scaled, counts.Max());
            var shared = Add(counts.Max(), sharedGlitches);
            foreach (var count in counts)
            {
                var glitches = preparation.Glitches(scaled, count);
                items.Add(new Query(
                    asset,
                    glitches.SequenceEqual(sharedGlitches.Where(position => position < count)) ? shared : Add(count, glitches),
                    asset.FrameNumbers.Span[count - 1],
                    preparation.Screen?.EndsInJump(scaled, count) == true ? Warnings.Jump : Warnings.None));
            }
        }

        return new Queries(items, streams);
    }
}
