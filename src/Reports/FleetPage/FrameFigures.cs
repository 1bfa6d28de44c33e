using GridCV.Engine;
using GridCV.Engine.Explaining;
using GridCV.Engine.Models;
using GridCV.Formats.Options;
using GridCV.Reports.Charts;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.FleetPage;

/// <summary>An asset's first and newest images on one scale, with the place that has changed.</summary>
internal static class FrameFigures
{
    private const int MaxSide = 160;

    public static Html Of(Asset asset, Dataset dataset, string? ageUnit)
    {
        var degrees = dataset.Metadata.ContainsKey(MetadataKeys.Temperatures) ? " °C" : "";
        var first = asset.Frame(0).ToArray();
        var newest = asset.Frame(asset.FrameCount - 1).ToArray();
        var values = first.Concat(newest).Where(double.IsFinite).DefaultIfEmpty().ToList();
        var scale = new HeatImage(values.Min(), values.Max());
        var change = asset.FrameCount > 1 ? ImageChange.Between(first, newest, dataset.Columns) : null;
        string Shown(double value) => WithDecimalsFor(value, (scale.Max - scale.Min) / 10) + degrees;

        Html Frame(string which, int position)
        {
            var age = WithUnit(Time(dataset.Timeline.TimeOf(asset.FrameNumbers.Span[position])), ageUnit);
            return $"""
                <div><div class='axis'>{which} frame, at age {age}</div>
                <svg class='image' viewBox='0 0 {dataset.Columns} {dataset.Rows}' role='img' aria-label='{which} frame'>
                {scale.Over(Thumbnail(asset.Frame(position), dataset), dataset.Columns, dataset.Rows)}
                {(change is null ? Html.Empty : Outline(change.Place, dataset))}</svg></div>
                """;
        }

        var finding = asset.FrameCount == 1 ? "There is only one so far."
            : change is null ? "No one place has changed clearly more than the rest."
            : $"The outlined place ({Describe(change.Place)}) went from {Shown(change.Before)} to "
                + $"{Shown(change.After)}, while the frame as a whole moved by "
                + $"{(change.Overall < 0 ? "" : "+")}{Shown(change.Overall)}.";
        return $"""
            <p class='why'><b>First and newest frames.</b> {finding}</p>
            <div class='figures small'>{Html.When(asset.FrameCount > 1, Frame("First", 0))}
            {Frame("Newest", asset.FrameCount - 1)}</div>{HeatImage.Legend(Shown(scale.Min), Shown(scale.Max))}
            """;
    }

    /// <summary>A region's rows and columns, from 1.</summary>
    public static string Describe(Signal region) => Span("row", region.Row, region.Rows)
        + (region.Column + region.Columns == 1 ? "" : $", {Span("column", region.Column, region.Columns)}");

    private static string Span(string noun, int start, int length) =>
        length == 1 ? $"{noun} {start + 1}" : $"{noun}s {start + 1}–{start + length}";

    /// <summary>The line keeps clear of the place, which may be one pixel. No colour of the image is like it.</summary>
    private static Html Outline(Signal place, Dataset dataset)
    {
        var margin = 0.02 * Math.Max(dataset.Rows, dataset.Columns);
        return $"""
            <rect x='{place.Column - margin}' y='{place.Row - margin}' width='{place.Columns + (2 * margin)}'
            height='{place.Rows + (2 * margin)}' fill='none' stroke='#2fe0d0' stroke-width='2'
            vector-effect='non-scaling-stroke'/>
            """;
    }

    /// <summary>Each block keeps its highest value, so that a small hot spot is still seen.</summary>
    private static Raster Thumbnail(ReadOnlySpan<double> frame, Dataset dataset)
    {
        var size = new FrameSize(dataset.Rows, dataset.Columns);
        var block = new FrameSize(((size.Rows - 1) / MaxSide) + 1, ((size.Columns - 1) / MaxSide) + 1);
        var window = new PlacedWindow(size, 0, 0, size, block) { KeepsPeaks = true };
        var values = new double[window.Size.Length];
        window.Apply(frame, values);
        return new Raster(window.Size.Rows, window.Size.Columns, values);
    }
}
