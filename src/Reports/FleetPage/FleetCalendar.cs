using System.Globalization;
using GridCV.Engine;
using GridCV.Formats.Results;

namespace GridCV.Reports.FleetPage;

/// <summary>Puts a dated fleet's forecasts on the calendar, and writes the dates as a planner would.</summary>
internal sealed class FleetCalendar
{
    private const string FarFuture = "the far future";

    // An interval that is shorter than this needs the time of day.
    private static readonly TimeSpan MinSpanInDays = TimeSpan.FromDays(3);

    private readonly AssetDates _dates;

    public FleetCalendar(AssetDates dates, IEnumerable<Prediction> predictions)
    {
        _dates = dates;
        Newest = predictions.Max(one => dates.At(one.Asset, one.Age)) ?? DateTimeOffset.UnixEpoch;
    }

    /// <summary>The time of the fleet's newest reading, which the report treats as the present.</summary>
    public DateTimeOffset Newest { get; }

    public DateTimeOffset? DateOf(Prediction prediction, double age) => _dates.At(prediction.Asset, age);

    /// <summary>The time from the fleet's newest reading until the asset has this age, in the ages' unit.</summary>
    public double TimeFromNewest(Prediction prediction, double age) =>
        age - prediction.Age
        - ((Newest - (DateOf(prediction, prediction.Age) ?? Newest)).TotalSeconds / _dates.SecondsPerUnit);

    /// <summary>The asset's chance of having failed by a date.</summary>
    public double ChanceBy(Prediction prediction, DateTimeOffset date)
    {
        var seconds = (date - (DateOf(prediction, prediction.Age) ?? Newest)).TotalSeconds;
        return prediction.ChanceOfFailingWithin(Math.Max(0, seconds / _dates.SecondsPerUnit));
    }

    /// <summary>
    /// "14 March", with the year if it is not the present one, and the time of day if the asset needs it.
    /// </summary>
    public string Describe(FleetAsset asset, double age) => Describe(DateOf(asset.Now, age), NeedsTime(asset));

    public string Describe(DateTimeOffset? date, bool withTime = false) => date is { } known
        ? Format(known, $"d MMMM{(known.Year == Newest.Year ? "" : " yyyy")}{(withTime ? " HH:mm" : "")}")
        : FarFuture;

    /// <summary>"around 14 March, between 2 and 30 March".</summary>
    public string DescribeForecast(FleetAsset asset)
    {
        var median = DateOf(asset.Now, asset.Now.Life);
        var lower = DateOf(asset.Now, asset.Lower);
        var upper = DateOf(asset.Now, asset.Upper);
        var around = median is null ? $"in {FarFuture}" : $"around {Describe(asset, asset.Now.Life)}";
        if (upper is not { } end)
        {
            return lower is null ? around : $"{around}, and hardly before {Describe(lower)}";
        }

        var start = lower is { } first && !NeedsTime(asset) && first.Year == end.Year && first.Month == end.Month
            ? Format(first, "%d")
            : Describe(asset, asset.Lower);
        return $"{around}, between {start} and {Describe(asset, asset.Upper)}";
    }

    public static string Format(DateTimeOffset date, string pattern) =>
        date.ToString(pattern, CultureInfo.InvariantCulture);

    private bool NeedsTime(FleetAsset asset) =>
        (asset.Upper - asset.Lower) * _dates.SecondsPerUnit < MinSpanInDays.TotalSeconds;
}
