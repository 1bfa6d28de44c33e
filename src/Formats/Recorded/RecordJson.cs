using System.Globalization;
using System.Text.Json.Nodes;
using GridCV.Formats.Output;
using GridCV.Formats.Results;

namespace GridCV.Formats.Recorded;

/// <summary>An asset's forecast, with the record that it is in.</summary>
internal sealed record RecordedRow(ForecastRecord Record, RecordedAsset Asset)
{
    /// <summary>The length of a date in ISO 8601 without its offset.</summary>
    public const int LocalDateLength = 19;

    public double Risk => Asset.RiskWithin(Record.Within[0]);

    public double Life => Asset.Curve.Quantile(0.5);

    public (double Lower, double Upper) Interval => Asset.Curve.Interval(Record.Level);

    /// <summary>The date at which the asset has an age, with the forecast's own offset if it has one.</summary>
    public string? DateAt(double? age)
    {
        var seconds = Math.Round((age - Asset.Age) * Record.ClockPerUnit ?? double.NaN);
        return Asset.Date is { Length: >= LocalDateLength } date && Math.Abs(seconds) < 3e10
            && DateTime.TryParseExact(date[..LocalDateLength], "s", null, default, out var local)
                ? local.AddSeconds(seconds).ToString("s", CultureInfo.InvariantCulture) + date[LocalDateLength..]
                : null;
    }
}

/// <summary>Recorded forecasts as JSON. The rows have the fields of <c>predict</c> and of <c>plan</c>.</summary>
internal static class RecordJson
{
    public static JsonObject Of(ForecastRecord record) => new()
    {
        ["format"] = JsonOutput.Format,
        ["record"] = record.Number,
        ["recorded"] = record.Recorded,
        ["modelVersion"] = record.ModelVersion,
        ["command"] = record.Command,
        ["present"] = record.Present,
        ["unit"] = record.Unit,
        ["level"] = record.Level,
        ["within"] = JsonOutput.List(record.Within, time => time),
        ["summary"] = JsonOutput.List(record.Summary, text => text),
        ["notices"] = JsonOutput.List(record.Notices, text => text),
        ["cautions"] = JsonOutput.List(record.Cautions, text => text),
    };

    /// <param name="rows">The rows.</param>
    /// <param name="namesRecords">Whether each says which record it is in, as the rows of a history do.</param>
    public static JsonArray Of(IReadOnlyList<RecordedRow> rows, bool namesRecords)
    {
        List<ResultColumn<RecordedRow>> columns =
        [
            new("asset", Text: row => row.Asset.Name),
            new("age", row => row.Asset.Age),
            new("life", row => row.Life),
            new("lower", row => row.Interval.Lower),
            new("upper", row => row.Interval.Upper),
            new("remaining", row => row.Life - row.Asset.Age),
            new("flags", Flags: row => row.Asset.Flags),
            .. rows.SelectMany(row => row.Record.Within).Distinct().Select(time => new ResultColumn<RecordedRow>(
                $"fail_within_{time.ToString(CultureInfo.InvariantCulture)}", row => row.Asset.RiskWithin(time))),
        ];
        void AddIf(Func<RecordedRow, bool> applies, params ResultColumn<RecordedRow>[] more) =>
            columns.AddRange(rows.Any(applies) ? more : []);

        AddIf(
            row => row.Asset.Date is not null,
            new("date", Text: row => row.Asset.Date),
            new("last_seen", Text: row => row.DateAt(row.Asset.LastSeen)),
            new("life_date", Text: row => row.DateAt(row.Life)),
            new("lower_date", Text: row => row.DateAt(row.Interval.Lower)),
            new("upper_date", Text: row => row.DateAt(row.Interval.Upper)));
        AddIf(row => row.Asset.Mode is not null, new ResultColumn<RecordedRow>("mode", Text: row => row.Asset.Mode));
        AddIf(
            row => row.Asset.Plan is not null,
            new("action", Text: row => row.Asset.Plan is { } plan ? plan.ReplaceNow ? "replace" : "wait" : null),
            new("replace_by", row => row.Asset.Plan?.ReplaceBy),
            new("replace_by_date", Text: row => row.DateAt(row.Asset.Plan?.ReplaceBy)),
            new("risk", row => row.Asset.Plan?.Risk),
            new("saving", row => row.Asset.Plan?.Saving));
        AddIf(
            _ => namesRecords,
            new("record", row => row.Record.Number),
            new("recorded", Text: row => $"{row.Record.Recorded.UtcDateTime:s}Z"),
            new("modelVersion", row => row.Record.ModelVersion));
        return columns.ToJson(rows);
    }
}
