using System.Globalization;
using GridCV.Engine;
using GridCV.Formats.Results;

namespace GridCV.Reports.FleetPage;

/// <summary>Puts a dated fleet's forecasts on the calendar, and writes the dates as a planner would.</summary>
internal sealed class FleetCalendar
{
    // An interval that is shorter than this needs the time of day.
    private static readonly TimeSpan MinSpanInDays = TimeSpan.FromDays(3);

    private readonly AssetDates _dates;
    private readonly double _maxTimeLeft;

    public FleetCalendar(AssetDates dates, IEnumerable<Prediction> predictions, double maxTimeLeft)
    {
        _dates = dates;
        _maxTimeLeft = maxTimeLeft;

        // An asset without readings is given the age of a first frame, which may lie in the future.
        var bySilence =
            predictions.ToLookup(one => one.Flags.HasFlag(Warnings.Silent), one => dates.At(one.Asset, one.Age));
        Newest = bySilence[false].Max() ?? bySilence[true].Max() ?? DateTimeOffset.UnixEpoch;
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
    public string Describe(FleetAsset asset, double age) => IsTooFar(asset, age)
        ? $"after {Describe(DateOf(asset.Now, asset.Now.Age + _maxTimeLeft))}"
        : Describe(DateOf(asset.Now, age), NeedsTime(asset));

    public string Describe(DateTimeOffset? date, bool withTime = false) => date is { } known
        ? Format(known, $"d MMMM{(known.Year == Newest.Year ? "" : " yyyy")}{(withTime ? " HH:mm" : "")}")
        : "the far future";

    /// <summary>"around 14 March, between 2 and 30 March".</summary>
    public string DescribeForecast(FleetAsset asset)
    {
        var around = (IsTooFar(asset, asset.Now.Life) ? "" : "around ") + Describe(asset, asset.Now.Life);
        var start = Describe(asset, asset.Lower);
        if (IsTooFar(asset, asset.Upper))
        {
            return IsTooFar(asset, asset.Lower) ? around : $"{around}, and possibly from {start}";
        }

        if (DateOf(asset.Now, asset.Lower) is { } first
            && DateOf(asset.Now, asset.Upper) is { } last
            && (first.Year, first.Month) == (last.Year, last.Month)
            && !NeedsTime(asset))
        {
            start = Format(first, "%d");
        }

        return $"{around}, between {start} and {Describe(asset, asset.Upper)}";
    }

    public static string Format(DateTimeOffset date, string pattern) =>
        date.ToString(pattern, CultureInfo.InvariantCulture);

    private bool IsTooFar(FleetAsset asset, double age) => age - asset.Now.Age > _maxTimeLeft;

    private bool NeedsTime(FleetAsset asset) =>
        (asset.Upper - asset.Lower) * _dates.SecondsPerUnit < MinSpanInDays.TotalSeconds;
}
