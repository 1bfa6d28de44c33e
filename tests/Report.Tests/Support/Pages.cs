using System.Net;
using System.Text.RegularExpressions;
using GridCV.Engine;
using GridCV.Engine.Jobs;
using GridCV.Engine.Results;
using GridCV.Reports.FleetPage;
using GridCV.Reports.StudyPage;
using GridCV.Reports.SweepPage;

namespace GridCV.Report.Tests;

/// <summary>Every kind of page, by name.</summary>
internal static partial class Pages
{
    private static readonly Lazy<StudyResult> RealStudy =
        new(() => LocalSweep.Run(Fleets.Heat(), new Job(Sweeps.Tiny, OuterFolds: 2), threads: 1).Study!);

    public static IEnumerable<string> Kinds => [.. Sweeps.Kinds, "study", "fleet", "paper-fleet"];

    public static StudyResult Study => RealStudy.Value;

    public static string Of(string kind) => kind switch
    {
        "study" => StudyReport.Render(Study),
        "fleet" => Fleet(Sweeps.Of("sensors").Model, Fleets.Sensors(25, inService: true)),
        "paper-fleet" => Fleet(Sweeps.Of("paper").Model, Fleets.Heat()),
        _ => SweepReport.Render(Sweeps.Of(kind)),
    };

    public static string Fleet(Model model, Dataset fleet) =>
        FleetReport.Render(model, model.Predict(fleet), 0.9, new FleetDetails { Dataset = fleet });

    /// <summary>The words of a page, on one line.</summary>
    public static string Words(string html) => WebUtility.HtmlDecode(Spaces().Replace(Tags().Replace(html, ""), " "));

    [GeneratedRegex("<style>.*?</style>|<script>.*?</script>|<[^>]*>", RegexOptions.Singleline)]
    private static partial Regex Tags();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
