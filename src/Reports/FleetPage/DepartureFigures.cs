using GridCV.Engine;
using GridCV.Engine.Explaining;
using GridCV.Engine.Models;
using GridCV.Formats.Messages;
using GridCV.Formats.Waveforms;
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

    /// <summary>A share of the training failures. One in twenty ends on either side of the range by chance.</summary>
    private const double Seldom = 0.25;

    private readonly Dictionary<string, Asset> _assets = dataset.Assets.ToDictionary(asset => asset.Name);

    private bool IsImage => dataset.Rows > 1 && dataset.Columns > 1;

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
        var asset = _assets[now.Asset];
        var readings =
            IsImage ? FrameFigures.Of(asset, dataset, unit) : SpectrumFigures.Of(asset, dataset, profile.Window, unit);
        return now.Flags.HasFlag(Warnings.Silent) ? Html.Empty : $"{readings}{Moved(now)}";
    }

    private Html Moved(Prediction now)
    {
        var departures = Departures(now, out var isShifted);
        var shift = isShifted
            ? "Much of the frame is warmer or colder than normal, as the weather or the load can make it. "
            : "";
        var kind = dataset.Channels is null ? "region" : "channel";
        if (departures.Count == 0)
        {
            var meaning = IsImage
                ? "A region is judged by its mean, which a small hot spot hardly moves."
                : "The forecast rests on the age, or on several small changes together.";
            return $"""
                <p class='why'>{shift}No {(isShifted ? "other" : "single")} {kind} is clearly outside its normal range.
                {meaning}</p>
                """;
        }

        var drawn = departures.Take(IsImage ? MaxFigures - 1 : MaxFigures).ToList();
        var others = departures.Count - drawn.Count;
        var corrected = profile.OperatingPoint is null ? "" : ", corrected to the fleet's mean operating point";
        return $"""
            <p class='why'><b>What has moved{corrected}.</b> {Html.Each(drawn, Sentence)}{shift}
            {(others > 0 ? $"Also outside the normal range: {Count(others, $"other {kind}")}." : "")}</p>
            <div class='figures small'>{Html.When(IsImage, Map(departures))}{Html.Each(drawn, Chart)}</div>
            """;
    }

    private Html Sentence(Departure departure)
    {
        var decibels = WaveformRecipe.In(dataset.Metadata) is not null
            && Name(departure.Profile.Signal).EndsWith(" Hz", StringComparison.Ordinal);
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
            {WithDecimalsFor(departure.Level, size)}{(decibels ? " dB" : "")} (normally {range}; {alike}).

            """;
    }

    private static string Name(Signal signal) => signal.Channel ?? Words.Capitalize(FrameFigures.Describe(signal));

    private List<Departure> Departures(Prediction now) => Departures(now, out _);

    /// <summary>
    /// A cold day moves most regions of an image one way. Those that seldom did so before a failure are left out.
    /// </summary>
    private List<Departure> Departures(Prediction now, out bool isShifted)
    {
        var all = Departure.Of(_assets[now.Asset], dataset, profile);
        var shifted = all.Where(one => IsImage && one.FailedAlike < Seldom).GroupBy(one => one.IsAbove)
            .FirstOrDefault(side => 3 * side.Count() > profile.Signals.Count);
        isShifted = shifted is not null;
        return [.. all.Except(shifted?.AsEnumerable() ?? [])];
    }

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
