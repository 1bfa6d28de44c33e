using GridCV.Engine.Numerics;

namespace GridCV.Engine.Models;

/// <summary>How closely the training assets were watched, which is what a forecast's width assumes.</summary>
/// <param name="Frames">Some frame numbers, in rising order.</param>
/// <param name="Shares">At each, the share of the frames so far that all but a tenth of the assets had.</param>
internal sealed record TrainingCoverage(int[] Frames, double[] Shares)
{
    private const int Points = 32;

    /// <summary>A stream is sparse when it has less than this part of the share that is usual.</summary>
    private const double Sparse = 0.6;

    public static TrainingCoverage Of(IReadOnlyList<Asset> training)
    {
        var last = training.Max(asset => asset.LastFrame);
        int[] frames =
            [.. Enumerable.Range(1, Points).Select(i => Math.Max(1, (int)((long)last * i / Points))).Distinct()];
        return new TrainingCoverage(frames, Array.ConvertAll(frames, frame => Quantiles.OfSorted(
            [.. training.Where(asset => asset.LastFrame >= frame)
                .Select(asset => (double)asset.CountUpTo(frame) / frame)
                .Order()],
            0.1)));
    }

    /// <summary>Whether an asset has had far fewer frames by a frame number than the training assets had.</summary>
    public bool IsSparse(Asset asset, int frame)
    {
        var point = Array.FindLastIndex(Frames, known => known <= frame);
        return asset.CountUpTo(frame) + 1 < Sparse * Shares[Math.Max(0, point)] * frame;
    }
}
