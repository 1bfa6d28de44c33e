using System.Globalization;
using System.Text.Json.Nodes;
using GridCV.Engine;
using GridCV.Formats.Messages;
using GridCV.Formats.Output;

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
    private const string FlagsColumn = "flags";

    public void Write(Stream destination, IEnumerable<Prediction> predictions)
    {
        var columns = Columns();
        using var csv = new CsvWriter(destination);
        csv.Header(columns.Select(column => column.Name));
        foreach (var row in predictions)
        {
            foreach (var column in columns)
            {
                _ = column.Number is { } number ? csv.Numbers(number(row)) : csv.Text(column.Text!(row));
            }

            csv.EndRow();
        }
    }

    /// <summary>An object for each row, with a field for each column. The flags are a list.</summary>
    public JsonArray ToJson(IEnumerable<Prediction> predictions)
    {
        var columns = Columns().DistinctBy(column => column.Name).ToList();
        return JsonOutput.List(predictions, row => new JsonObject(columns.Select(
            column => KeyValuePair.Create(column.Name, column switch
            {
                { Name: FlagsColumn } => JsonOutput.List(FlagWords.Each(row.Flags), flag => Names.Of(flag)),
                { Number: { } number } => JsonOutput.Number(number(row)),
                _ => column.Text!(row),
            }))));
    }

    private static string NameWith(string prefix, double number) =>
        prefix + number.ToString(CultureInfo.InvariantCulture);

    private List<Column> Columns()
    {
        List<Column> columns =
        [
            new("asset", Text: row => row.Asset),
            new("age", row => row.Age),
            new("life", row => row.Life),
            new("lower", Lower),
            new("upper", Upper),
            new("remaining", row => row.Remaining),
            new("location", row => row.Location),
            new("scale", row => row.Scale),
            new(FlagsColumn, Text: row => string.Join('|', FlagWords.Each(row.Flags).Select(Names.Of))),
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

        return columns;
    }

    private double Lower(Prediction row) => row.Interval(Level).Lower;

    private double Upper(Prediction row) => row.Interval(Level).Upper;

    /// <summary>A column of numbers or of text.</summary>
    private sealed record Column(
        string Name, Func<Prediction, double>? Number = null, Func<Prediction, string?>? Text = null);
}
