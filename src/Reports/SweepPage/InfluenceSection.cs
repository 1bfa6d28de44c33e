using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Engine.Models;
using GridCV.Formats.Messages;
using GridCV.Reports.Charts;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportParts;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.SweepPage;

/// <summary>Which regions or sensors and which times influence the prediction, and where the data has gaps.</summary>
internal static class InfluenceSection
{
    private const int MaxChannels = 24;

    public static ReportSection? Of(SweepResult result)
    {
        if (result.Diagnostics is not { } diagnostics)
        {
            return null;
        }

        var model = result.Model;
        var timeline = new Timeline(model.FrameInterval, model.TimeOffset);

        // A frame is drawn from half an interval before its time to half an interval after it.
        var half = model.FrameInterval / 2;
        var start = timeline.TimeOf(1) - half;
        var end = timeline.TimeOf(diagnostics.Frames) + half;
        var age = Axis.Between("Age", start, end, steps: 6) with { Min = start, Max = end };
        age = age with { Ticks = [.. age.Ticks.Where(tick => age.Covers(tick.Value))] };
        var influence = diagnostics.RegionInfluence;
        var where = model.Channels is { } names
            ? Sensors(result.Channels ?? SharesIn(names, influence))
            : Regions(model, influence);
        return new("drivers", "What drives it", $"""
            <div class='figures'>{where}{Times(age, diagnostics.TimeInfluence)}</div>
            {Gaps(age, diagnostics)}
            """);
    }

    private static Html Regions(Model model, Raster influence)
    {
        const string Title = "Regions of the image";
        if (model.Columns > 1 && model.Rows > 1)
        {
            return Figure(
                Title,
                $"{RasterPicture.Image(influence, Title)}{RasterPicture.Ramp("no influence", "strongest")}",
                $"""
                    How much each part of the {model.Rows} × {model.Columns} frame varies with this model's forecast,
                    among assets of one age. The first row is at the top.
                    That is not cause: a region may only move together with the one that fails.
                    """);
        }

        // A frame of one row or column, such as a spectrum, would be a hairline as an image.
        var length = model.Rows * model.Columns;
        var position = Axis.Linear("Position in the frame", [0, length]);
        var caption = $"How much each of the frame's {Count(length, "value")} varies with the predicted life.";
        return Figure("Parts of the frame", Steps(position, 0, length, influence), $"{caption}");
    }

    private static Html Sensors(ChannelUse channels)
    {
        var largest = Math.Max(1e-9, channels.Used.Max(sensor => sensor.Share));
        var bars = Html.Each(channels.Used.Take(MaxChannels), sensor => $"""
            {Name(sensor.Name)}<svg aria-hidden='true'><rect height='100%' width='{100 * sensor.Share / largest}%'
            rx='2'/></svg>
            <span>{Exact(Math.Round(100 * sensor.Share))}%</span>
            """);
        var ignored = Html.When(channels.Ignored.Count > 0, $"""
            The model ignores {Count(channels.Ignored.Count, "channel")} that never changed, or showed no relation to
            failure: {Words.Some(channels.Ignored.Select(name => Shorten(name, 40)), MaxChannels)}.
            """);
        return Figure("Sensors", $"<div class='bars'>{bars}</div>", $"""
            Each sensor's share of the differences between this model's forecasts for assets of one age. Sensors that
            move together divide their share.
            {TruncationNote(MaxChannels, channels.Used.Count, "the strongest")} {ignored}
            """);
    }

    /// <summary>A result from before the shares were stored has only each channel's influence.</summary>
    private static ChannelUse SharesIn(IReadOnlyList<string> names, Raster influence)
    {
        var total = Math.Max(1e-9, influence.Values.Sum());
        var shares = names.Zip(influence.Values, (name, value) => new ChannelShare(name, value / total));
        return new ChannelUse([.. shares.OrderByDescending(sensor => sensor.Share)], []);
    }

    private static Html Times(Axis age, Raster influence) =>
        Figure("Times", Steps(age, age.Min, age.Max, influence), $"""
            How much the frames of each age vary with the predicted life, over the whole fleet: ages that few assets
            reach count less.
            """);

    private static Html Steps(Axis x, double start, double end, Raster influence)
    {
        var width = (end - start) / influence.Values.Length;
        var outline = influence.Values
            .SelectMany((value, i) =>
                new PlotPoint[] { new(start + (i * width), value), new(start + ((i + 1) * width), value) })
            .ToList();
        var y = Axis.Linear("Influence, relative to the strongest", [0, 1], ExactPercent);
        return new Plot(x, y).Area(outline, "blue").Line(outline, "blue").ToHtml();
    }

    private static Html Gaps(Axis age, Diagnostics diagnostics)
    {
        var observed = diagnostics.Observed;
        if (Array.TrueForAll(observed.Values, share => share == 1) && observed.Rows == diagnostics.Assets)
        {
            return $"<h3>Missing frames</h3><p>None: every training asset has all "
                + $"{Count(diagnostics.Frames, "frame")}.</p>";
        }

        var assets = new Axis("Assets, shortest stream first", 0, 1, [new(1, "1"), new(0, Count(diagnostics.Assets))]);
        var partly = Array.Exists(observed.Values, share => share is > 0 and < 1);
        var wholly = Array.Exists(observed.Values, share => share == 0);
        var plot = new Plot(age, assets).Picture(RasterPicture.Stretched(observed, GapStyle))
            .Key("s3", "observed")
            .Key("amber", partly ? "partly missing" : null)
            .Key("orange", wholly ? "missing" : null)
            .Key("blank", "after the last frame");
        return Figure("Missing frames", plot.ToHtml(), $"""
            A row is one training asset. {(partly || wholly ? "" : "Nothing is missing from those shown.")}
            {TruncationNote(observed.Rows, diagnostics.Assets, "an even sample")}
            """);
    }

    private static string? GapStyle(double share) =>
        share switch { < 0 => null, 0 => "orange", < 1 => "amber", _ => "s3" };
}
