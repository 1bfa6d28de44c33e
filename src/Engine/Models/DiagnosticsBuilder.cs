using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Engine.Predicting;

namespace GridCV.Engine.Models;

/// <summary>
/// Works out what drives a model: the pictures of <see cref="Diagnostics"/>, and its channels' shares.
/// </summary>
internal static class DiagnosticsBuilder
{
    private const int MaxSide = 64;
    private const int MaxSteps = 200;

    /// <summary>The forecasts are made at so many ages.</summary>
    private const int Ages = 16;

    /// <summary>
    /// They are made for at most so many assets. Long or large streams give fewer, down to the least.
    /// </summary>
    private const int MaxAssets = 256, MinAssets = 24, MaxFrames = 50_000, MaxValues = 8_000_000;

    /// <param name="dataset">The training data.</param>
    /// <param name="model">The model that is saved.</param>
    /// <param name="outOfFold">Its held-out predictions.</param>
    public static (Diagnostics Pictures, ChannelUse? Channels) Build(
        Dataset dataset, Model model, IReadOnlyList<ScoredPrediction> outOfFold)
    {
        using var scope = Scratch.Open();
        var steps = Math.Min(Ages, dataset.Frames);
        var points = PointsOf(dataset, model, steps, outOfFold);
        var shrink = Math.Min(1, (double)MaxSide / Math.Max(dataset.Rows, dataset.Columns));
        var rows = dataset.Channels?.Count ?? (int)Math.Ceiling((dataset.Rows * shrink) - 1e-9);
        var columns = (int)Math.Ceiling((dataset.Columns * shrink) - 1e-9);
        int PixelOf(int cell) => ((int)(((cell / columns) + 0.5) * dataset.Rows / rows) * dataset.Columns)
            + (int)(((cell % columns) + 0.5) * dataset.Columns / columns);
        var entries = model.State.UsedChannels() ?? [.. Enumerable.Range(0, rows * columns).Select(PixelOf)];
        var influence = new Influence(points, steps, entries, areChannels: dataset.Channels is not null);
        var (byEntry, byStep) = influence.Squares();
        ChannelUse? channels = null;
        if (dataset.Channels is { } names)
        {
            var shares = entries.Zip(influence.Shares()).ToDictionary();
            byEntry = [.. names.Select((_, channel) => Math.Pow(shares.GetValueOrDefault(channel), 2))];
            var used = shares.Select(one => new ChannelShare(names[one.Key], one.Value));
            channels = new ChannelUse(
                [.. used.OrderByDescending(one => one.Share)],
                [.. names.Where((_, channel) => !shares.ContainsKey(channel))]);
        }

        var pictures = new Diagnostics(
            dataset.Assets.Count,
            dataset.Assets.Count(asset => !asset.Failed),
            dataset.Frames,
            new Raster(rows, columns, RootsOverLargest(byEntry)),
            new Raster(1, steps, RootsOverLargest(byStep)),
            Observed(dataset, Math.Min(MaxSteps, dataset.Frames)));
        return (pictures, channels);
    }

    /// <summary>
    /// The logarithm of the time that the model gives each of some assets, at the middle of each span of ages. The
    /// paper's model forecasts only whole streams, so there every age gets the held-out life.
    /// </summary>
    private static List<ForecastPoint> PointsOf(
        Dataset dataset, Model model, int steps, IReadOnlyList<ScoredPrediction> outOfFold)
    {
        int StepOf(Asset asset, int count) => (int)((asset.FrameNumbers.Span[count - 1] - 1L) * steps / dataset.Frames);
        IEnumerable<ForecastPoint> Unvalued(Asset asset) =>
            from step in Enumerable.Range(0, steps)
            let count = Math.Min(asset.FrameCount, asset.CountUpTo((int)((step + 0.5) * dataset.Frames / steps)) + 1)
            where StepOf(asset, count) == step
            select new ForecastPoint(asset, count, step, Value: 0);

        var points = Sample(dataset).SelectMany(Unvalued).ToList();
        var cuts = points.GroupBy(point => point.Asset, (asset, own) => new Cuts(asset, [.. own.Select(p => p.Count)]));
        var lives = outOfFold.ToLookup(prediction => prediction.Asset, prediction => prediction.Predicted);
        var values = model.Options.Rules.UsesWholeStreams
            ? points.Select(point => lives[point.Asset.Name].FirstOrDefault(double.NaN))
            : model.MedianTimesLeft(cuts).Select(time => Math.Log(time));
        var valued = points.Zip(values, (point, value) => point with { Value = value });
        return [.. valued.Where(point => double.IsFinite(point.Value))];
    }

    /// <summary>Up to half are failures, however rare those are.</summary>
    private static IEnumerable<Asset> Sample(Dataset dataset)
    {
        var frames = dataset.Assets.Average(asset => asset.FrameCount);
        var room = Math.Min(MaxFrames / frames, MaxValues / frames / dataset.Rows / dataset.Columns);
        return ReferenceStream.InTurns(dataset).Take((int)Math.Clamp(room, MinAssets, MaxAssets));
    }

    private static Raster Observed(Dataset dataset, int steps)
    {
        var sorted = dataset.Assets.OrderBy(asset => asset.LastFrame).ToList();
        var rows = Math.Min(MaxSteps, sorted.Count);
        var values = new double[rows * steps];
        for (var row = 0; row < rows; row++)
        {
            var asset = sorted[(int)((long)row * sorted.Count / rows)];
            for (var step = 0; step < steps; step++)
            {
                var after = dataset.Frames * step / steps;
                var last = Math.Min(asset.LastFrame, dataset.Frames * (step + 1) / steps);
                var seen = 0.0;
                for (var position = asset.CountUpTo(after); position < asset.CountUpTo(last); position++)
                {
                    seen += Holes.ObservedFraction(asset.Frame(position));
                }

                values[(row * steps) + step] = last > after ? Math.Round(seen / (last - after), 3) : -1;
            }
        }

        return new Raster(rows, steps, values);
    }

    private static double[] RootsOverLargest(double[] squares)
    {
        var largest = squares.Max();
        return Array.ConvertAll(
            squares, square => square > 0 && double.IsFinite(largest) ? Math.Round(Math.Sqrt(square / largest), 4) : 0);
    }
}
