using System.Globalization;
using GridCV.Engine;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Output;

/// <summary>The CSV that <c>predict</c> writes.</summary>
/// <param name="Level">The probability that the interval holds.</param>
/// <param name="Quantiles">A further column for each: the time by which that fraction has failed.</param>
/// <param name="Horizons">A further column for each: the chance of failing within that time from now.</param>
/// <param name="WithFrame">A last column with the number of the newest frame that the prediction saw.</param>
internal sealed record PredictionTable(
    double Level, IReadOnlyList<double> Quantiles, IReadOnlyList<double> Horizons, bool WithFrame)
{
    public static IEnumerable<Warnings> Each(Warnings flags) =>
        Enum.GetValues<Warnings>().Where(flag => (flags & flag) != 0);

    public void Write(Stream destination, IEnumerable<Prediction> predictions)
    {
        using var csv = new CsvWriter(destination);
        csv.Header([
            "asset", "age", "life", "lower", "upper", "remaining", "location", "scale", "flags",
            .. Quantiles.Select(p => string.Create(CultureInfo.InvariantCulture, $"q{p}")),
            .. Horizons.Select(time => string.Create(CultureInfo.InvariantCulture, $"fail_within_{time}")),
            .. WithFrame ? ["frame"] : Array.Empty<string>()]);
        foreach (var row in predictions)
        {
            var (lower, upper) = row.Interval(Level);
            csv.Text(row.Asset).Numbers(row.Age, row.Life, lower, upper, row.Remaining, row.Location, row.Scale)
                .Text(row.Flags == Warnings.None ? "" : string.Join('|', Each(row.Flags).Select(Names.Of)))
                .Numbers(Quantiles.Select(p => (double?)row.Quantile(p)))
                .Numbers(Horizons.Select(time => (double?)row.ChanceOfFailingWithin(time)))
                .Numbers(WithFrame ? [row.Frame] : [])
                .EndRow();
        }
    }
}
