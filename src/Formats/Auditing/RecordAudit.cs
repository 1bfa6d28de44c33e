using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Auditing;

/// <summary>
/// Asks whether a fleet's lives and readings are plausible. It looks at the result of reading, so it serves lives from
/// any source.
/// </summary>
internal static class RecordAudit
{
    /// <summary>The fleet with the audit's cautions after its own, all ready to be shown.</summary>
    public static Fleet Of(Fleet fleet)
    {
        List<Asset> assets = [.. fleet.Assets.Where(asset => asset is { Life: not null, FrameCount: > 0 })];
        IEnumerable<Caution> found = assets.Count == 0 ? [] :
        [
            .. ShortRuns.In(fleet, assets),
            .. LogGaps.In(fleet),
            .. UnwatchedLives.In(fleet, assets),
            .. RunEndings.In(fleet, assets),
            .. ChannelLeaks.In(fleet, assets),
            .. AttributeLeaks.In(assets),
        ];
        return fleet with { Cautions = [.. fleet.Cautions.Concat(found).Select(Shown)] };
    }

    /// <summary>A caution with its options spelt out, and without control characters.</summary>
    public static Caution Shown(Caution caution)
    {
        static string Text(string text) => Words.Printable(OptionKey.Spell(text));
        return caution with { Finding = Text(caution.Finding), Advice = Text(caution.Advice) };
    }
}
