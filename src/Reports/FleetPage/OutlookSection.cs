using GridCV.Reports.Charts;
using GridCV.Reports.Markup;

namespace GridCV.Reports.FleetPage;

/// <summary>How many of the fleet are expected to have failed as time passes.</summary>
internal static class OutlookSection
{
    private const int MaxAssets = 3000;

    public static ReportSection? Of(IReadOnlyList<FleetAsset> fleet)
    {
        if (fleet.Count < 2)
        {
            return null;
        }

        // The fleet is in order of remaining life, so an even sample of it stands for the whole.
        var sample = PlotData.Subsample(fleet, MaxAssets);
        var x = Axis.Linear("Time after the last frame", [0, fleet[fleet.Count * 9 / 10].Now.Remaining]);
        var y = Axis.Linear("Expected failures", [0, fleet.Count], steps: Math.Min(5, fleet.Count));
        var failures = PlotData.Curve(
            0, x.Max, 50, time => fleet.Count * sample.Average(asset => asset.Now.ChanceOfFailingWithin(time)));
        return new("outlook", "Outlook", ReportParts.Figure(
            "Failures to expect",
            new Plot(x, y).Area(failures, "blue").Line(failures, "blue").ToHtml(),
            $"Each asset's chance of failing, summed over the fleet, if none is repaired. A guide to "
                + $"spares and crews."));
    }
}
