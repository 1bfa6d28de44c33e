using GridCV.Engine.Data;
using GridCV.Engine.Options;

namespace GridCV.Engine.Predicting;

/// <summary>An asset, and after how many of its observed frames to predict.</summary>
internal readonly record struct Cuts(Asset Asset, IReadOnlyList<int> Counts)
{
    public static Cuts Whole(Asset asset) => new(asset, [asset.FrameCount]);

    /// <summary>
    /// The cuts that score an asset of known life, at fractions of its stream's length and never before its first
    /// observed frame. Unless the protocol uses whole streams, frames taken after the life ended are ignored.
    /// </summary>
    public static Cuts ForScoring(Asset asset, ProtocolRules rules, IReadOnlyList<double> fractions, Timeline timeline)
    {
        var alive = rules.UsesWholeStreams ? asset.FrameCount : asset.CountUpTo(timeline.FrameAt(asset.Life!.Value));
        if (alive == 0)
        {
            return new Cuts(asset, []);
        }

        var length = asset.FrameNumbers.Span[alive - 1];
        int CountAt(double fraction) =>
            Math.Max(1, asset.CountUpTo((int)Math.Round(fraction * length, MidpointRounding.AwayFromZero)));
        return new Cuts(asset, [.. fractions.Select(CountAt)]);
    }
}
