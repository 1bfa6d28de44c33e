using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Engine.Preparing;

namespace GridCV.Engine.Models;

/// <summary>Works out the pictures of <see cref="Diagnostics"/>.</summary>
/// <remarks>
/// Influence is the covariance of each fitted entry with the held-out prediction. The regression's own weights would
/// mislead: on correlated features they are largest where they only cancel noise.
/// </remarks>
internal static class DiagnosticsBuilder
{
    private const int MaxSide = 64;
    private const int MaxSteps = 200;

    public static Diagnostics Build(Dataset dataset, ModelState model, IReadOnlyList<ScoredPrediction> outOfFold)
    {
        var covariances = Covariances(model, outOfFold);
        var steps = Math.Min(MaxSteps, dataset.Frames);
        var time = new double[steps];
        for (var frame = 0; frame < covariances.Size; frame++)
        {
            var step = (int)Math.Min(steps - 1, (long)frame * steps / dataset.Frames);
            time[step] = Math.Max(time[step], Vectors.Dot(covariances.Row(frame), covariances.Row(frame)));
        }

        return new Diagnostics(
            dataset.Assets.Count, dataset.Assets.Count(asset => !asset.Failed), dataset.Frames,
            Regions(model, covariances), new Raster(1, steps, RootsOverLargest(time)), Observed(dataset, steps));
    }

    /// <summary>
    /// For each frame number, the sum over assets of the projected frame times the centred prediction.
    /// </summary>
    private static Factor Covariances(ModelState model, IReadOnlyList<ScoredPrediction> outOfFold)
    {
        var predicted = outOfFold.GroupBy(p => p.Asset)
            .ToDictionary(group => group.Key, group => Quantiles.Median(group.Select(p => p.Predicted)));
        var frames = model.Basis.Time.Size;
        var width = model.Candidate.Ranks.P1 * model.Candidate.Ranks.P2;
        var products = new Factor(frames, width);
        var sums = new Factor(frames, width);
        var totals = new double[frames];
        var counts = new int[frames];
        foreach (var asset in model.Training.Where(asset => predicted.ContainsKey(asset.Name)))
        {
            for (var position = 0; position < asset.Frames.Length; position++)
            {
                var frame = asset.Frames[position] - 1;
                var life = predicted[asset.Name];
                var values = asset.Values.AsSpan(position * (asset.Values.Length / asset.Frames.Length), width);
                Vectors.AddScaled(life, values, products.Row(frame));
                Vectors.AddScaled(1, values, sums.Row(frame));
                totals[frame] = totals[frame] + life;
                counts[frame] = counts[frame] + 1;
            }
        }

        for (var frame = 0; frame < frames; frame++)
        {
            Vectors.AddScaled(-totals[frame] / Math.Max(1, counts[frame]), sums.Row(frame), products.Row(frame));
        }

        return products;
    }

    private static Raster Regions(ModelState model, Factor covariances)
    {
        var basis = model.Basis;
        var width = covariances.Rank;
        var overTime = new Factor(width, width);
        for (var frame = 0; frame < covariances.Size; frame++)
        {
            for (var i = 0; i < width; i++)
            {
                Vectors.AddScaled(covariances.Row(frame)[i], covariances.Row(frame), overTime.Row(i));
            }
        }

        var shrink = model.Channels is null ? Math.Min(1, (double)MaxSide / Math.Max(model.Rows, model.Columns)) : 1;
        var rows = (int)Math.Ceiling((model.Rows * shrink) - 1e-9);
        var columns = (int)Math.Ceiling((model.Columns * shrink) - 1e-9);
        var values = new double[rows * columns];
        var direction = new double[width];
        for (var cell = 0; cell < values.Length; cell++)
        {
            var row = (int)(((cell / columns) + 0.5) * model.Rows / rows);
            var column = (int)(((cell % columns) + 0.5) * model.Columns / columns);
            row = model.Preparation.Find<ChannelScaling>() is { } scaling ? Array.IndexOf(scaling.Kept, row) : row;
            for (var i = 0; i < width; i++)
            {
                direction[i] = row < 0
                    ? 0
                    : basis.Rows.Row(row)[i / basis.Columns.Rank] * basis.Columns.Row(column)[i % basis.Columns.Rank];
            }

            values[cell] = direction.Select((share, i) => share * Vectors.Dot(overTime.Row(i), direction)).Sum();
        }

        return new Raster(rows, columns, RootsOverLargest(values));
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
