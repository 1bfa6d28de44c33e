using System.Text;
using GridCV.Engine;
using GridCV.Reports.FleetPage;

namespace GridCV.Report.Tests;

public sealed class FleetReportTests
{
    private static Model Model => Sweeps.Of("sensors").Model;

    [Fact]
    public void A_huge_fleet_stays_small_and_says_what_it_leaves_out()
    {
        var histories = Model.History(Fleets.Sensors(10));

        var page = FleetReport.Render(Model, [.. Enumerable.Range(0, 20_000).Select(i => histories[i % 10])], 0.9);

        Assert.InRange(Encoding.UTF8.GetByteCount(page), 0, 5_000_000);
        Assert.Contains("Showing 3,000 of 20,000", page);
        Assert.Contains("Showing 500 of 20,000", page);
    }

    [Fact]
    public void One_asset_with_one_frame_is_drawn()
    {
        var fleet = Fleets.Sensors(1);

        var page = Pages.Fleet(Model, fleet.With([fleet.Assets[0].FirstFrames(1) with { Name = "pump" }]));

        Assert.Contains("Asset pump has a remaining life of about", Pages.Words(page));
        Assert.All(["Life distribution", "Age when predicted"], title => Assert.Contains(title, page));
        Assert.DoesNotContain("NaN", page);
    }

    [Fact]
    public void A_flag_is_explained()
    {
        var fleet = Fleets.Sensors(1);
        var asset = fleet.Assets[0];
        var ancient =
            asset.WithFrames(asset.FrameNumbers.ToArray().Select(frame => frame + 100).ToArray(), asset.Values);

        Assert.Contains(
            "1 flagged beyond: the median life is past", Pages.Words(Pages.Fleet(Model, fleet.With([ancient]))));
    }

    [Fact]
    public void The_intervals_have_the_level_asked_for()
    {
        var history = Model.History(Fleets.Sensors(1, inService: true));
        var now = history[0][^1];
        var fleet = new RankedFleet(history, 0.5);
        var from = fleet.Time(now.Quantile(0.25) - now.Age);
        var to = fleet.Time(now.Quantile(0.75) - now.Age);

        Assert.NotEqual(from, to);
        Assert.Contains(
            $"between {from} and {to}, with 50% chance.", Pages.Words(FleetReport.Render(Model, history, 0.5)));
    }

    [Fact]
    public void A_model_of_the_paper_protocol_comes_with_a_warning() =>
        Assert.Contains("fitted under the paper protocol", Pages.Words(Pages.Of("paper-fleet")));
}
