using GridCV.Engine;
using GridCV.Reports.Charts;
using GridCV.Reports.Markup;

namespace GridCV.Reports.FleetPage;

/// <summary>How many of the fleet are expected to have failed as time passes.</summary>
internal static class OutlookSection
{
    private const int MaxAssets = 3000;

    public static ReportSection? Of(IReadOnlyList<FleetAsset> fleet, string? unit)
    {
        if (fleet.Count < 2)
        {
            return null;
        }

        // The fleet is in order of remaining life, so an even sample of it stands for the whole.
        var sample = PlotData.Subsample(fleet, MaxAssets);
        var x = Axis.Linear(ReportText.Heading("Time from now", unit), [0, Span(sample)]);
        var failures = PlotData.Curve(
            0, x.Max, 50, time => fleet.Count * sample.Average(asset => asset.Now.ChanceOfFailingWithin(time)));
        var top = Math.Clamp((int)Math.Ceiling(failures[^1].Y), 1, fleet.Count);
        var y = Axis.Linear("Expected failures", [0, top], steps: Math.Min(5, top));
        return new("outlook", "Outlook", ReportParts.Figure(
            "Failures to expect",
            new Plot(x, y).Area(failures, "blue").Line(failures, "blue").ToHtml(),
            $"Each asset's chance of failing, summed over the fleet, if none is repaired. A guide to "
                + $"spares and crews."));
    }

    /// <summary>
    /// The time that nine in ten assets have left at most. Medians that are extrapolated are left out; if most are, the
    /// span is at least the oldest asset's age.
    /// </summary>
    private static double Span(IReadOnlyList<FleetAsset> fleet)
    {
        var vouched = fleet.Where(asset => !asset.Now.Flags.HasFlag(Warnings.Beyond)).ToList();
        double[] left = [.. vouched.Select(asset => asset.Now.Remaining).Order()];
        var span = left.Length > 0 ? left[left.Length * 9 / 10] : 0;
        return 2 * vouched.Count > fleet.Count ? span : Math.Max(span, fleet.Max(asset => asset.Now.Age));
    }
}
