using System.Globalization;
using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Results;
using GridCV.Reports.FleetPage;

namespace GridCV.Report.Tests;

public sealed class DatedFleetTests
{
    private const double Day = 86_400;

    // A Wednesday.
    private static readonly DateTimeOffset Today = new(2025, 2, 26, 0, 0, 0, TimeSpan.Zero);

    private static Model Model => Sweeps.Of("sensors").Model;

    [Theory]
    [InlineData(4, 32, "between 2 and 30 March")]
    [InlineData(1, 32, "between 27 February and 30 March")]
    [InlineData(4, 400, "between 2 March and 2 April 2026")]
    [InlineData(4, 4.25, "between 2 March 00:00 and 2 March 06:00")]
    [InlineData(4, 1e20, "and possibly from 2 March")]
    public void An_interval_is_written_as_a_planner_would(double fromDays, double toDays, string words)
    {
        var fleet = Fleets.Sensors(1, inService: true);
        var now = Model.Predict(fleet)[0];
        var calendar = new FleetCalendar(SeenToday(fleet), [now], maxTimeLeft: 500);

        Assert.EndsWith(
            words, calendar.DescribeForecast(new FleetAsset(1, [now], now.Age + fromDays, now.Age + toDays)));
    }

    [Fact]
    public void Each_asset_is_listed_in_the_week_of_its_median_and_one_unseen_for_long_is_overdue_and_first()
    {
        var fleet = Fleets.Sensors(12, inService: true);
        fleet = fleet.With(fleet.Assets.Select((asset, i) => asset with { Name = $"<pump {i}>" }));
        var predictions = Model.Predict(fleet);
        var details = new FleetDetails { Dataset = fleet, Dates = SeenToday(fleet, staleAsset: 5), Unit = "days" };

        var page = FleetReport.Render(Model, predictions, 0.9, details);

        Assert.Contains("Asset <pump 5> is due first: around ", Pages.Words(page));
        var weeks = page[page.IndexOf("id='weeks'", StringComparison.Ordinal)..].Split("</table>")[0].Split("<tr>")
            .Select(row => row.Split("</td>").Select(Pages.Words).ToList()).Where(cells => cells.Count > 3).ToList();
        Assert.All(predictions, row =>
        {
            var due = Today.AddDays(row.Remaining);
            var monday = due.AddDays(-(((int)due.DayOfWeek + 6) % 7)).ToString("d MMMM", CultureInfo.InvariantCulture);
            Assert.Equal(
                row.Asset == "<pump 5>" ? "Overdue" : monday, weeks.Single(cells => cells[2].Contains(row.Asset))[0]);
        });
    }

    [Fact]
    public void The_table_gains_four_dates_before_the_frame()
    {
        var fleet = Fleets.Sensors(1, inService: true);
        var now = Model.Predict(fleet)[0];

        var row = new PredictionTable(0.9, [], [], WithFrame: true, SeenToday(fleet)).ToJson([now])[0]!.AsObject();

        Assert.Equal(
            ["last_seen", "life_date", "lower_date", "upper_date", "frame"], row.TakeLast(5).Select(one => one.Key));
        Assert.Equal("2025-02-26T00:00:00", (string?)row["last_seen"]);
        Assert.Equal(
            Today.AddDays(now.Interval().Lower - now.Age).DateTime,
            DateTime.Parse((string)row["lower_date"]!, CultureInfo.InvariantCulture),
            TimeSpan.FromSeconds(1));
    }

    [Fact]
    public void The_most_urgent_asset_shows_the_channel_that_wore()
    {
        var fleet = Fleets.Sensors(1);
        var words =
            Pages.Words(FleetReport.Render(Model, Model.Predict(fleet), 0.9, new FleetDetails { Dataset = fleet }));
        Assert.Contains($"What has moved. 0{Fleets.Hostile}: high", words);
    }

    private static AssetDates SeenToday(Dataset fleet, int staleAsset = -1)
    {
        var origins = fleet.Assets.Select(
            (asset, i) => Today.ToUnixTimeSeconds() - ((asset.LastFrame + (i == staleAsset ? 200 : 0)) * Day));
        return new AssetDates(new AssetCalendar([.. origins], Day, null), fleet.Assets.Select(asset => asset.Name));
    }
}
