using GridCV.Engine;
using GridCV.Formats.Messages;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.SweepPage;

/// <summary>The members of the model's forecast: the weight of each, and how it did on its own.</summary>
internal static class BlendSection
{
    public static ReportSection? Of(IReadOnlyList<BlendMember> blend)
    {
        if (blend.Count < 2)
        {
            return null;
        }

        var ageScore = blend.FirstOrDefault(member => member.Head == HeadKind.Age)?.Score;
        var table = HtmlTable.Of(
            "The blend",
            [.. blend.OrderByDescending(member => member.Weight)],
            HtmlTable.Text<BlendMember>("Member", member => $"{Words.Capitalize(Words.OfHead(member.Name))}"),
            HtmlTable.Number<BlendMember>("Weight", member => member.Weight, Share),
            HtmlTable.Picture<BlendMember>("Share of the blend", member => member.Weight, Bar),
            blend[0].NearTermWeight is null
                ? null
                : HtmlTable.Number<BlendMember>("Near-term weight", member => member.NearTermWeight, Share),
            HtmlTable.Number<BlendMember>("Own score", member => member.Score, score => Number(score, 4)),
            ageScore is null
                ? null
                : HtmlTable.Number<BlendMember>(
                    "Gain over age alone", member => ageScore - member.Score, gain => Number(gain, 2)),
            HtmlTable.Text<BlendMember>("Settings", member => $"{Words.OfSettings(member.Settings)}"),
            HtmlTable.Text<BlendMember>("Factors", member => $"{(member.Candidate is { } own ? Describe(own) : "")}"));
        var heads = blend.DistinctBy(member => member.Name);
        return new("blend", "What is in the blend", $"""
            <p class='aside'>The forecast is a weighted mean of these members' forecasts. A member's own score is the
            negative log-likelihood of its held-out forecasts, so lower is better. The weights come from the same
            forecasts: a member also earns weight by being right where the others are wrong. The time just ahead has
            weights of its own, since a warning may tell much about the next days and little about the next months.</p>
            {table}
            {ReportParts.Facts([.. heads.Select(one => (Words.Capitalize(Words.OfHead(one.Name)), Meaning(one.Head)))])}
            """);
    }

    /// <summary>What to call the model, after "a".</summary>
    public static string Name(IReadOnlyList<BlendMember> blend) => blend is [var only]
        ? $"single forecast, from the {Words.OfHead(only.Name)}"
        : $"blend of {blend.Count} forecasts";

    private static string Share(double weight) => $"{100 * weight:F1}%";

    private static Html Bar(BlendMember member) =>
        $"<svg class='range' aria-hidden='true'><rect width='{100 * member.Weight}%' height='100%' rx='3'/></svg>";

    private static string Meaning(HeadKind head) => head switch
    {
        HeadKind.Landmark => "A linear model for each age. It suits small fleets and steady wear.",
        HeadKind.Network => "Learns from all ages at once what the levels and slopes of the signals mean.",
        HeadKind.Forest => "Decision trees. They notice one counter, or a sudden change.",
        HeadKind.Custom => "A head from a plugin. A forecast with this model needs its assembly.",
        _ => "Uses no readings, so that useless sensors do no harm.",
    };
}
