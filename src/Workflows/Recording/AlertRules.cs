using System.Security.Cryptography;
using System.Text;
using GridCV.Engine;
using GridCV.Formats.Messages;
using GridCV.Formats.Recorded;

namespace GridCV.Workflows.Recording;

/// <summary>Decides what to tell of a new record. A condition is told when it begins, and not while it lasts.</summary>
/// <param name="record">The new record.</param>
/// <param name="earlier">The assets of the record before it.</param>
/// <param name="notifies">False if there is no address. What has been told is then only carried on.</param>
internal sealed class AlertRules(ForecastRecord record, IEnumerable<RecordedAsset> earlier, bool notifies)
{
    private static readonly AlertKinds[] Kinds = [AlertKinds.Replace, AlertKinds.Risk, AlertKinds.Stale];

    private readonly Dictionary<string, RecordedAsset> _earlier = earlier.ToDictionary(asset => asset.Name);

    /// <summary>The asset with what has now been told of it, and its new alerts.</summary>
    public (RecordedAsset Asset, Alert[] Alerts) Apply(RecordedAsset asset)
    {
        var row = new RecordedRow(record, asset);
        var told = _earlier.GetValueOrDefault(asset.Name) is { } old && asset.Continues(old) ? old.Told : 0;
        var holds = AlertKinds.None;
        foreach (var kind in Kinds)
        {
            // A forecast cannot say whether to replace, and one without a threshold not whether that is passed.
            bool? isSo = kind switch
            {
                AlertKinds.Risk => record.AlertAbove is { } limit ? row.Risk > limit : null,
                AlertKinds.Replace => asset.Plan?.ReplaceNow,
                _ => asset.Flags.HasFlag(Warnings.Stale),
            };
            holds |= isSo switch { true when notifies => kind, false => 0, _ => told & kind };
        }

        Alert[] alerts = [.. Kinds.Where(kind => (holds & ~told).HasFlag(kind)).Select(kind => AlertOf(row, kind))];
        return (asset with { Told = holds }, alerts);
    }

    /// <summary>
    /// A name as chat tools show it unchanged: as code, and with the three characters escaped that Slack obeys there.
    /// </summary>
    private static string Quoted(string name) => "`" + Words.Printable(name).Replace('`', '\'')
        .Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;") + "`";

    private Alert AlertOf(RecordedRow row, AlertKinds kind)
    {
        var asset = row.Asset;
        var risk = $"Its risk of failing within {PolicyWords.Time(record.Within[0], record.Unit)} is "
            + $"{Words.Percent(row.Risk)}";
        var text = kind switch
        {
            AlertKinds.Replace => $"Replace asset {Quoted(asset.Name)}. {risk}.",
            AlertKinds.Risk => $"Asset {Quoted(asset.Name)} needs attention. {risk}, which is above "
                + $"{Words.Percent(record.AlertAbove)}.",
            _ => $"Asset {Quoted(asset.Name)} has sent no reading for "
                + $"{PolicyWords.Time(asset.Age - asset.LastSeen, record.Unit)}. Check that it is still running.",
        };
        var flags = FlagWords.Each(asset.Flags & (kind == AlertKinds.Stale ? 0 : ~Warnings.None)).Select(Names.Of);
        text += (asset.Mode is { } mode && kind != AlertKinds.Stale ? $" The likeliest mode is {Quoted(mode)}." : "")
            + (flags.Any() ? $" The forecast is flagged {string.Join(", ", flags)}." : "");
        var id = SHA256.HashData(Encoding.UTF8.GetBytes($"{record.Key} {record.Recorded:O} {kind} {asset.Name}"));
        return new Alert(
            Convert.ToHexStringLower(id, 0, 16),
            Names.Of(kind),
            asset.Name,
            row.Risk,
            record.Within[0],
            asset.Date,
            record.ModelVersion,
            text);
    }
}
