using System.Globalization;
using System.Text.Json.Nodes;
using GridCV.Engine;
using Column = GridCV.Formats.Results.ResultColumn<GridCV.Engine.Prediction>;

namespace GridCV.Formats.Results;

/// <summary>The table that <c>predict</c> writes, as CSV or as JSON.</summary>
/// <param name="Level">The probability that the interval holds.</param>
/// <param name="Quantiles">A further column for each: the time by which that fraction has failed.</param>
/// <param name="Horizons">A further column for each: the chance of failing within that time from now.</param>
/// <param name="WithFrame">A last column with the number of the newest frame that the prediction saw.</param>
/// <param name="Dates">When given, four further columns with the age, the life and the interval as dates.</param>
internal sealed record PredictionTable(
    double Level,
    IReadOnlyList<double> Quantiles,
    IReadOnlyList<double> Horizons,
    bool WithFrame,
    AssetDates? Dates = null)
{
    /// <summary>The failure modes. They add the likeliest, and each one's chance within each horizon.</summary>
    public IReadOnlyList<string> Modes { get; init; } = [];

    public void Write(Stream destination, IEnumerable<Prediction> predictions) =>
        Columns().Write(destination, predictions);

    /// <inheritdoc cref="ResultColumns.ToJson"/>
    public JsonArray ToJson(IEnumerable<Prediction> predictions) => Columns().ToJson(predictions);

    private static string NameWith(string prefix, double number) =>
        prefix + number.ToString(CultureInfo.InvariantCulture);

    private List<Column> Columns()
    {
        List<Column> columns =
        [
            new("asset", Text: row => row.Asset),
            new("age", row => row.Age),
            new("life", row => row.Life),
            new("lower", row => Lower(row)),
            new("upper", row => Upper(row)),
            new("remaining", row => row.Remaining),
            new("location", row => row.Location),
            new("scale", row => row.Scale),
            new("flags", Flags: row => row.Flags),
            .. Quantiles.Select(fraction => new Column(NameWith("q", fraction), row => row.Quantile(fraction))),
            .. Horizons.Select(
                time => new Column(NameWith("fail_within_", time), row => row.ChanceOfFailingWithin(time))),
        ];
        if (Dates is { } dates)
        {
            columns.Add(new("last_seen", Text: row => dates.Iso(row.Asset, row.LastSeen)));
            columns.Add(new("life_date", Text: row => dates.Iso(row.Asset, row.Life)));
            columns.Add(new("lower_date", Text: row => dates.Iso(row.Asset, Lower(row))));
            columns.Add(new("upper_date", Text: row => dates.Iso(row.Asset, Upper(row))));
        }

        if (WithFrame)
        {
            columns.Add(new("frame", row => row.Frame));
        }

        if (Modes.Count > 0)
        {
            columns.Add(new("mode", Text: row => row.Mode));
            columns.AddRange(Horizons.SelectMany(_ => Modes, (time, mode) => new Column(
                $"{NameWith("fail_within_", time)}_{mode}", row => row.ModeChancesWithin(time)[mode])));
        }

        return columns;
    }

    private double Lower(Prediction row) => row.Interval(Level).Lower;

    private double Upper(Prediction row) => row.Interval(Level).Upper;
}
