using GridCV.Engine;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Recorded;

/// <summary>How one asset differs from the forecast before.</summary>
internal enum Change
{
    /// <summary>The plan newly says to replace it.</summary>
    Replace,

    RiskRose,
    Stale,
    Renewed,
    New,
    Gone,
}

/// <summary>The newest recorded forecast, by urgency, and what has changed since the one before.</summary>
/// <param name="Record">The record.</param>
/// <param name="Rows">Its assets, the most urgent first.</param>
/// <param name="Before">The last record that was made from other data. Null for the first.</param>
/// <param name="Changes">The changes, the weightiest first, each with the asset's risk before.</param>
internal sealed record RecordedFleet(
    ForecastRecord Record,
    IReadOnlyList<RecordedRow> Rows,
    ForecastRecord? Before,
    IReadOnlyList<(Change Change, RecordedRow Row, double? RiskBefore)> Changes)
{
    /// <summary>A risk has risen if it has grown by half, and by so much.</summary>
    private const double MinRise = 0.05;

    /// <summary>Null if nothing is recorded.</summary>
    public static RecordedFleet? Newest(ForecastLog log)
    {
        if (log.NewestFirst(file => (file.Header, file.Assets())).FirstOrDefault() is not ({ } record, { } assets))
        {
            return null;
        }

        // A night's forecast and its plan are two records of the same data.
        bool IsEarlier(ForecastRecord other) => other.Number < record.Number && other.DataHash != record.DataHash;
        var earlier = log.NewestFirst(file => IsEarlier(file.Header) ? (file.Header, file.Assets()) : default)
            .FirstOrDefault(one => one.Header is not null);
        List<RecordedRow> rows = [.. assets.Select(asset => new RecordedRow(record, asset))
            .OrderBy(row => row.Asset.Plan?.ReplaceNow != true).ThenBy(row => -Math.Round(row.Risk, 3))
            .ThenBy(row => row.Life - row.Asset.Age).ThenBy(row => row.Asset.Name, NaturalOrder.Instance)];
        return new(record, rows, earlier.Header, earlier is ({ } before, { } old) ? ChangesOf(rows, before, old) : []);
    }

    /// <summary>One asset's forecasts, the oldest first.</summary>
    public static List<RecordedRow> HistoryOf(ForecastLog log, string asset) =>
    [
        .. log.Read(log.Numbers(), file => file.Find(asset) is { } found ? new RecordedRow(file.Header, found) : null)
            .OfType<RecordedRow>(),
    ];

    private static List<(Change, RecordedRow, double?)> ChangesOf(
        List<RecordedRow> rows, ForecastRecord before, List<RecordedAsset> earlier)
    {
        var left = earlier.ToDictionary(asset => asset.Name);
        var changes = new List<(Change Change, RecordedRow, double?)>();
        foreach (var row in rows)
        {
            left.Remove(row.Asset.Name, out var old);
            var risk = old?.RiskWithin(row.Record.Within[0]);
            Change? change = old switch
            {
                null => Change.New,
                _ when !row.Asset.Continues(old) => Change.Renewed,
                { Plan.ReplaceNow: false } when row.Asset.Plan?.ReplaceNow == true => Change.Replace,
                _ when row.Risk > Math.Max(1.5 * risk!.Value, risk.Value + MinRise) => Change.RiskRose,
                _ when (row.Asset.Flags & ~old.Flags).HasFlag(Warnings.Stale) => Change.Stale,
                _ => null,
            };
            changes.AddRange(change is { } kind ? [(kind, row, risk)] : []);
        }

        changes.AddRange(left.Values.Select(asset => (Change.Gone, new RecordedRow(before, asset), (double?)null)));
        return [.. changes.OrderBy(one => one.Change)];
    }
}
