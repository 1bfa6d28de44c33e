using GridCV.Engine;
using GridCV.Engine.Explaining;
using GridCV.Engine.Models;
using GridCV.Reports.Charts;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.FleetPage;

/// <summary>
/// Which channels or regions of an urgent asset have moved, drawn against the training fleet's range.
/// </summary>
internal sealed class DepartureFigures(FleetProfile profile, Dataset dataset, string? unit)
{
    private const int MaxFigures = 3;

    private readonly Dictionary<string, Asset> _assets = dataset.Assets.ToDictionary(asset => asset.Name);

    /// <summary>Null without the readings, or for a model from before the profile was stored.</summary>
    public static DepartureFigures? For(Model model, FleetDetails details) =>
        model.State.Profile is { } profile && details.Dataset is { } dataset
            ? new(profile, dataset, details.Unit)
            : null;

    /// <summary>A few words on what has moved most, for a table.</summary>
    public string Brief(Prediction now) =>
        string.Join(", ", Departures(now).Take(dataset.Channels is null ? 1 : 2).Select(
            one => $"{Shorten(Name(one.Profile.Signal), 32)} {(one.IsAbove ? "high" : "low")}"));

    public Html Of(Prediction now)
    {
        if (now.Flags.HasFlag(Warnings.Silent))
        {
            return Html.Empty;
        }

        var departures = Departures(now);
        var kind = dataset.Channels is null ? "region" : "channel";
        if (departures.Count == 0)
        {
            return $"""
                <p class='why'>No single {kind} is clearly outside its normal range. The forecast rests on the age, or
                on several small changes together.</p>
                """;
        }

        var isImage = dataset.Rows > 1 && dataset.Columns > 1;
        var drawn = departures.Take(isImage ? MaxFigures - 1 : MaxFigures).ToList();
        var others = departures.Count - drawn.Count;
        var corrected = profile.OperatingPoint is null ? "" : ", corrected to the fleet's mean operating point";
        return $"""
            <p class='why'><b>What has moved{corrected}.</b> {Html.Each(drawn, Sentence)}
            {(others > 0 ? $"Also outside the normal range: {Count(others, $"other {kind}")}." : "")}</p>
            <div class='figures small'>{Html.When(isImage, Map(departures))}{Html.Each(drawn, Chart)}</div>
            """;
    }

    private static Html Sentence(Departure departure)
    {
        var normal = departure.Profile.Normal;
        var size = Math.Max(normal.High - normal.Low, Math.Abs(departure.Level - normal.Median) / 10);
        var range = normal.Low == normal.High
            ? Time(normal.Low)
            : $"{WithDecimalsFor(normal.Low, size)} to {WithDecimalsFor(normal.High, size)}";
        var alike = departure.FailedAlike switch
        {
            0 => "no training failure ended that way",
            var share => $"{Math.Max(1, 100 * share):F0}% of the training failures ended that way",
        };
        return $"""
            {ReportParts.Name(Name(departure.Profile.Signal))}: {(departure.IsAbove ? "high" : "low")} at
            {WithDecimalsFor(departure.Level, size)} (normally {range}; {alike}).

            """;
    }

    private static string Name(Signal signal)
    {
        var columns = signal.Column + signal.Columns == 1 ? "" : $", {Span("column", signal.Column, signal.Columns)}";
        return signal.Channel ?? $"{Span("Row", signal.Row, signal.Rows)}{columns}";
    }

    private static string Span(string noun, int start, int length) =>
        length == 1 ? $"{noun} {start + 1}" : $"{noun}s {start + 1}–{start + length}";

    private List<Departure> Departures(Prediction now) => Departure.Of(_assets[now.Asset], dataset, profile);

    private Html Chart(Departure departure)
    {
        var fleet = departure.Profile.ByAge;
        var normal = departure.Profile.Normal;
        var own = departure.History.Select(point => new PlotPoint(point.Age, point.Level)).ToList();
        var low = fleet.Select(point => new PlotPoint(point.Age, point.Range.Low)).ToList();
        var high = fleet.Select(point => new PlotPoint(point.Age, point.Range.High)).ToList();
        List<PlotPoint> all = [.. own, .. low, .. high];
        var limit = departure.IsAbove ? normal.High : normal.Low;

        var x = Axis.Between(Heading("Age", unit), all.Min(point => point.X), all.Max(point => point.X), steps: 4);
        var y = Axis.Linear(
            Shorten(Name(departure.Profile.Signal), 40), [limit, .. all.Select(point => point.Y)], steps: 3);
        var plot = new Plot(x, y)
            .Band(low, high, "grey", fleet.Count > 1 ? "90% of the training fleet" : null)
            .Reference(new(x.Min, limit), new(x.Max, limit), "edge of normal")
            .Line(own, "orange", "this asset")
            .Dots([own[^1]], "orange");
        return $"<div>{plot.ToHtml()}</div>";
    }

    /// <summary>The grid of regions, each shaded by how far it is outside its normal range.</summary>
    private Html Map(List<Departure> departures)
    {
        var regions = Signal.In(dataset);
        var largest = departures.Max(one => one.Excess);
        var excess = departures.ToDictionary(one => one.Profile.Signal, one => one.Excess / largest);
        var columns = regions.Count(region => region.Row == 0);
        var raster = new Raster(regions.Count / columns, columns, [.. regions.Select(Shade)]);
        return $"""
            <div><div class='axis'>Where the image has moved</div>
            {RasterPicture.Image(raster, "Regions outside their normal range")}
            {RasterPicture.Ramp("normal", "farthest out")}</div>
            """;

        double Shade(Signal region) => excess.GetValueOrDefault(region);
    }
}
