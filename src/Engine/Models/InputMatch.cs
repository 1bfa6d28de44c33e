using GridCV.Engine.Options;

namespace GridCV.Engine.Models;

/// <summary>Checks that data fits a model, and puts its channels in the model's order.</summary>
internal static class InputMatch
{
    public static IEnumerable<Asset> Assets(ModelState model, Dataset dataset)
    {
        var (interval, offset) = model.Timeline;
        if (Math.Max(Math.Abs(dataset.FrameInterval - interval), Math.Abs(dataset.TimeOffset - offset))
            > 1e-9 * interval)
        {
            throw new InputException(
                $"The model takes a frame every {interval}, the first at time {model.Timeline.TimeOf(1)}, "
                + "but the data has one every "
                + $"{dataset.FrameInterval}, the first at {dataset.Timeline.TimeOf(1)}. "
                + "Give the data the model's frame interval.");
        }

        if (model.Channels is { } wanted && dataset.Channels is { } given && !wanted.SequenceEqual(given))
        {
            return ByName(model, wanted, [.. given], dataset.Assets);
        }

        return (dataset.Rows, dataset.Columns) == (model.Rows, model.Columns)
            ? dataset.Assets
            : throw new InputException(
                $"The model takes frames of {model.Rows} x {model.Columns}, "
                + $"but the data has frames of {dataset.Rows} x {dataset.Columns}. "
                + $"Check {SweepKey.Axes}, or train a model on frames of this size.");
    }

    private static IEnumerable<Asset> ByName(
        ModelState model, IReadOnlyList<string> wanted, List<string> given, IEnumerable<Asset> assets)
    {
        // Names that differ only in case match, unless that leaves a choice.
        static bool Alike(string x, string y) => string.Equals(x, y, StringComparison.OrdinalIgnoreCase);
        int Find(string name) => given.Contains(name) ? given.IndexOf(name)
            : given.Count(other => Alike(other, name)) == 1 && wanted.Count(other => Alike(other, name)) == 1
                ? given.FindIndex(other => Alike(other, name))
                : -1;

        int[] positions = [.. wanted.Select(Find)];
        var used = model.UsedChannels();
        var missing = wanted.Where((_, i) => positions[i] < 0 && (used?.Contains(i) ?? true)).ToList();
        if (missing.Count > 0)
        {
            throw new InputException(
                $"The data lacks the channel{(missing.Count == 1 ? "" : "s")} {string.Join(", ", missing)}. "
                + $"The model takes {wanted.Count} x 1 "
                + $"({string.Join(", ", wanted)}), "
                + $"but the data has {given.Count} x 1 ({string.Join(", $", given)}). Check {SweepKey.Channels}.");
        }

        return assets.Select(asset => Reordered(asset, positions));
    }

    /// <summary>A channel that the model leaves out may be absent, and is then missing throughout.</summary>
    private static Asset Reordered(Asset asset, int[] positions)
    {
        var values = new double[asset.FrameCount * positions.Length];
        for (var row = 0; row < asset.FrameCount; row++)
        {
            var frame = asset.Frame(row);
            for (var i = 0; i < positions.Length; i++)
            {
                values[(row * positions.Length) + i] = positions[i] < 0 ? double.NaN : frame[positions[i]];
            }
        }

        return asset.WithFrames(asset.FrameNumbers, values);
    }
}
