using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Engine.Models;
using GridCV.Reports.Charts;
using GridCV.Reports.Markup;
using GridCV.Workflows;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Server.Pages;

/// <summary>Draws a sample of the data as it was read, so that a wrong guess can be seen.</summary>
internal static class DataFigures
{
    private const int MaxChannels = 12;
    private const int MaxPoints = 200;
    private const int MaxPixels = 48;
    private const int MaxMapRows = 60;
    private const int MaxMapColumns = 120;

    // In the map of gaps, these stand in for the share of frames that was observed.
    private const double BeforeFirstFrame = -1;
    private const double AfterLastFrame = -2;

    private static readonly string[] Colours = ["blue", "orange", "green"];

    public static Html Of(Inspection inspection)
    {
        var assets = inspection.Assets.Where(asset => asset.FrameCount > 0).ToList();
        if (assets.Count == 0)
        {
            return Html.Empty;
        }

        var sample = PlotData.Subsample(assets, Colours.Length);
        var timeline = inspection.Fleet.Timeline;
        var data = inspection.Channels is { } channels
            ? Sensors(sample, channels, timeline)
            : Frames(sample[0], inspection.Rows, inspection.Columns, timeline);
        return $"{data}{Gaps(assets, timeline)}";
    }

    private static Html Sensors(IReadOnlyList<Asset> sample, IReadOnlyList<string> channels, Timeline timeline)
    {
        var age = Axis.Linear("Age", sample.Select(asset => timeline.TimeOf(asset.LastFrame)).Append(0), steps: 4);
        var plots = Html.Each(Enumerable.Range(0, Math.Min(channels.Count, MaxChannels)), channel =>
        {
            var curves = sample.Select(asset => Curve(asset, channel, timeline)).ToList();
            var values = curves.SelectMany(curve => curve).Select(point => point.Y);
            var plot = new Plot(age, Axis.Linear(Shorten(channels[channel], 40), values, steps: 3));
            foreach (var (curve, colour) in curves.Zip(Colours))
            {
                _ = curve.Count == 1 ? plot.Dots(curve, colour) : plot.Line(curve, $"thin {colour}");
            }

            return $"<div>{plot.ToHtml()}</div>";
        });
        var keys = Html.Each(
            sample.Zip(Colours), pair => ReportParts.Key($"line {pair.Second}", Shorten(pair.First.Name, 40)));
        return ReportParts.Figure(
            $"The readings of {Count(sample.Count, "asset")}",
            $"<div class='small-plots'>{plots}</div><div class='legend'>{keys}</div>",
            $"{ReportParts.TruncationNote(MaxChannels, channels.Count, "the first channels")}");
    }

    private static List<PlotPoint> Curve(Asset asset, int channel, Timeline timeline) =>
        [.. PlotData.Subsample([.. Enumerable.Range(0, asset.FrameCount)], MaxPoints)
            .Select(at => new PlotPoint(timeline.TimeOf(asset.FrameNumbers.Span[at]), asset.Frame(at)[channel]))
            .Where(point => double.IsFinite(point.Y))];

    private static Html Frames(Asset asset, int rows, int columns, Timeline timeline)
    {
        var positions = PlotData.Subsample([.. Enumerable.Range(0, asset.FrameCount)], maxCount: 4);
        var isImage = rows > 1 && columns > 1;
        var rasters = positions.Select(at => isImage
            ? Thumbnail(asset, at, rows, columns, MaxPixels)
            : Thumbnail(asset, at, rows * columns, columns: 1, MaxPoints)).ToList();
        var values = rasters.SelectMany(raster => raster.Values).Where(double.IsFinite).DefaultIfEmpty().ToList();
        var min = values.Min();
        var max = values.Max();
        var pictures = Html.Each(positions.Zip(rasters), frame =>
        {
            var title = $"Age {Time(timeline.TimeOf(asset.FrameNumbers.Span[frame.First]))}";
            return isImage
                ? Image(frame.Second, title, min, max)
                : Profile(frame.Second, title, rows * columns, min, max);
        });
        var legend = Html.When(isImage, RasterPicture.Ramp(Number(min), Number(max)));
        return ReportParts.Figure(
            $"Frames of asset {Shorten(asset.Name, 40)}",
            $"<div class='small-plots frames'>{pictures}</div>{legend}",
            $"{(isImage ? "The first row is at the top." : "")}");
    }

    private static Html Image(Raster frame, string title, double min, double max)
    {
        var shades = frame with { Values = [.. frame.Values.Select(value => (value - min) / (max - min))] };
        return $"<div><div class='axis'>{title}</div>{RasterPicture.Image(shades, title)}</div>";
    }

    /// <summary>A frame of one row or column, such as a spectrum, would be a hairline as an image.</summary>
    private static Html Profile(Raster frame, string title, int length, double min, double max)
    {
        var points = frame.Values.Select((value, i) => new PlotPoint(1 + ((double)i * length / frame.Rows), value))
            .Where(point => double.IsFinite(point.Y));
        var plot = new Plot(Axis.Linear("Position", [0, length], steps: 3), Axis.Linear(title, [min, max], steps: 3));
        return $"<div>{plot.Line(points, "blue").ToHtml()}</div>";
    }

    /// <summary>Nearest-neighbour sampling, with one stride for both axes so that the shape is kept.</summary>
    private static Raster Thumbnail(Asset asset, int position, int rows, int columns, int maxSide)
    {
        var stride = ((Math.Max(rows, columns) - 1) / maxSide) + 1;
        var frame = asset.Frame(position);
        var values = new List<double>();
        for (var row = 0; row < rows; row += stride)
        {
            for (var column = 0; column < columns; column += stride)
            {
                values.Add(frame[(row * columns) + column]);
            }
        }

        return new Raster(((rows - 1) / stride) + 1, ((columns - 1) / stride) + 1, [.. values]);
    }

    private static Html Gaps(List<Asset> assets, Timeline timeline)
    {
        var shown = PlotData.Subsample([.. assets.OrderBy(asset => asset.LastFrame)], MaxMapRows);
        var frames = shown[^1].LastFrame;
        var perColumn = ((frames - 1) / MaxMapColumns) + 1;
        var columns = ((frames - 1) / perColumn) + 1;
        var shares = shown.SelectMany(
            asset =>
                Enumerable.Range(0, columns).Select(column => ObservedShare(asset, column * perColumn, perColumn)));
        var map = new Raster(shown.Count, columns, [.. shares]);
        var plot = new Plot(
            Axis.Between("Age", timeline.TimeOf(0), timeline.TimeOf(columns * perColumn)),
            new Axis("Assets, shortest first", 0, 1, [new(1, "1"), new(0, Count(assets.Count))]));
        plot.Picture(RasterPicture.Stretched(map, StyleOf))
            .Key("s3", "observed")
            .Key("amber", map.Values.Any(share => share is > 0 and < 1) ? "partly missing" : null)
            .Key("orange", map.Values.Contains(0) ? "missing" : null)
            .Key("s0", map.Values.Contains(BeforeFirstFrame) ? "before the first frame" : null);
        return ReportParts.Figure(
            "Lengths and gaps",
            $"<div class='low'>{plot.ToHtml()}</div>",
            $"A row is one asset.{ReportParts.TruncationNote(shown.Count, assets.Count, "an even sample")}");
    }

    private static string? StyleOf(double share) => share switch
    {
        AfterLastFrame => null,
        BeforeFirstFrame => "s0",
        0 => "orange",
        < 1 => "amber",
        _ => "s3",
    };

    /// <summary>The share of a stretch of frames that was observed, from the asset's first frame to its last.</summary>
    private static double ObservedShare(Asset asset, int start, int length)
    {
        var before = Math.Max(start, asset.FrameNumbers.Span[0] - 1);
        var last = Math.Min(start + length, asset.LastFrame);
        if (last <= before)
        {
            return start >= asset.LastFrame ? AfterLastFrame : BeforeFirstFrame;
        }

        return (asset.CountUpTo(last) - asset.CountUpTo(before)) / (double)(last - before);
    }
}
