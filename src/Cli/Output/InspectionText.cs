using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Workflows;
using GridCV.Workflows.Input;

namespace GridCV.Cli.Output;

/// <summary>The output of <c>inspect</c> for people.</summary>
internal static class InspectionText
{
    private const int MapAssets = 10;
    private const int MapWidth = 60;

    public static string Of(Inspection inspection)
    {
        var fleet = inspection.Fleet;
        var facts =
            TextLayout.Table([.. InspectionFacts.Of(inspection).Select(fact => new[] { fact.Term, fact.Value })]);
        string?[] parts =
            [facts, Guesses(fleet), RunsText.Calendar(fleet), RunsText.Of(fleet), fleet.Frames > 1 ? Map(fleet) : null];
        return string.Join("\n\n", parts.OfType<string>());
    }

    private static string? Guesses(Fleet fleet) => fleet.Guesses.Count == 0 ? null : TextLayout.Table([
        ["Overruled by", "Guess"],
        .. fleet.Guesses.Select(guess => new[]
        {
            string.Join(", ", guess.OptionKeys.Select(key => $"--{key}")),
            $"{Words.Capitalize(guess.Decision)}, since {guess.Evidence}.",
        })]);

    private static string Map(Fleet fleet)
    {
        var perMark = ((fleet.Frames - 1) / MapWidth) + 1;
        var legend = perMark == 1
            ? "# observed, . missing"
            : $"{perMark} frames to a mark: # all observed, + some, . none";
        var rows = fleet.Assets.Take(MapAssets).Select(asset => new[]
        {
            Words.Printable(asset.Name),
            asset.Life is { } life ? $"{life:G6}{(asset.Failed ? "" : "+")}" : "-",
            Marks(asset, perMark),
        });
        var more = fleet.Assets.Count > MapAssets
            ? $"\n... and {fleet.Assets.Count - MapAssets:N0} more; --select shows others"
            : "";
        return TextLayout.Table([["Asset", "Life", $"Frames ({legend})"], .. rows]) + more;
    }

    private static string Marks(Asset asset, int perMark) => asset.FrameCount == 0 ? "(none)" : string.Concat(
        Enumerable.Range(0, ((asset.LastFrame - 1) / perMark) + 1).Select(mark =>
        {
            var before = mark * perMark;
            var last = Math.Min((mark + 1) * perMark, asset.LastFrame);
            var observed = asset.CountUpTo(last) - asset.CountUpTo(before);
            return observed == last - before ? '#' : observed > 0 ? '+' : '.';
        }));
}
