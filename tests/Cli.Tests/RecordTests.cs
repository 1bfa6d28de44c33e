using GridCV.Formats.Recorded;
using GridCV.Formats.Registry;
using GridCV.Workflows;

namespace GridCV.Cli.Tests;

/// <summary>Recording, pinning and tracking, on a fleet without dates or logs.</summary>
public sealed class RecordTests : IDisposable
{
    private const string Costs = "--failure-cost 10 --replacement-cost 1 --visit-every 20";

    private readonly TempFolder _folder = new();
    private readonly Dataset _fleet = SmallFleet.Simulate(assets: 12, seed: 1);

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    private ForecastLog Log => new(new ModelRegistry(_folder["r"]));

    [Fact]
    public async Task A_forecast_is_recorded_once_for_each_model_and_old_ones_are_deleted()
    {
        await RetrainAsync(20);
        _folder.Save(Cut(3), "today");
        Assert.Contains("Recorded as forecast 1.", _folder.Succeed("predict r today.npy --within 30 --record").Error);
        Assert.Contains("Nothing to record", _folder.Succeed("predict r today.npy --within 30 --record").Error);
        _folder.Succeed($"plan r today.npy {Costs} --record");
        await RetrainAsync(40);
        await Workflow.PromoteAsync(_folder["r"], 2, Token);
        var table = new CsvRows(_folder.Succeed("predict r today.npy --within 30 --record").Output);

        var headers = Log.Read(Log.Numbers(), file => file.Header).ToList();
        Assert.Equal([("predict", 1), ("plan", 1), ("predict", 2)], headers.Select(h => (h.Command, h.ModelVersion)));
        var history = RecordedFleet.HistoryOf(Log, "5");
        Assert.Equal([false, true, false], history.Select(row => row.Asset.Plan is not null));
        Assert.Equal(
            (table.Numbers("life")[4], table.Numbers("fail_within_30")[4]), (history[2].Life, history[2].Risk));

        Log.DeleteBefore(headers[0].Recorded);
        Assert.Equal([1, 2, 3], Log.Numbers());
        Log.DeleteBefore(DateTimeOffset.UtcNow.AddDays(1));
        Assert.Equal([2, 3], Log.Numbers());

        _folder.Refuse("predict r/versions/1 today.npy --record", "needs a registry");
        _folder.Refuse("predict r today.npy --alert-above 0.1", "needs --record");
        _folder.Refuse("predict r today.npy --record --alert-above 0.1", "needs --within");
        _folder.Refuse("predict r today.npy --record --notify ftp://example.test/x", "begins with https://");
        var newest = Path.Combine(Log.Folder, "000003.forecast");
        File.WriteAllBytes(newest, File.ReadAllBytes(newest)[..^2000]);
        Assert.Contains("is damaged", Assert.Throws<InputException>(() => RecordedFleet.Newest(Log)).Message);
    }

    [Fact]
    public async Task Unsent_alerts_outlast_their_retention_and_a_plans_are_not_repeated_after_a_forecast()
    {
        await RetrainAsync(30);
        var model = ModelFile.Read(_folder["r"]);
        var nobody = new RecordOptions { Notify = new Uri($"http://127.0.0.1:{FreePort.Next()}/") };
        var policy = new PolicyOptions { FailureCost = Cost.Of(10), ReplacementCost = Cost.Of(1), VisitEvery = 40 };
        async Task<int> PlanAsync(int frames)
        {
            var plan = await Workflow.PlanAsync(model, DataSource.FromDataset(Cut(frames)), new() { Policy = policy });
            await Workflow.RecordPlanAsync(_folder["r"], 1, plan, nobody, Token);
            return plan.Assets.Count(asset => asset.ReplaceNow);
        }

        var first = await PlanAsync(7);
        await RecordAsync(8);
        var second = await PlanAsync(9);
        await RecordAsync(10);
        await RecordAsync(11);
        Log.DeleteBefore(DateTimeOffset.UtcNow.AddDays(1));

        Assert.True(first > 0 && second > first);
        Assert.Equal(
            [(1, first), (3, second - first), (4, 0), (5, 0)],
            Log.Read(Log.Numbers(), file => (file.Header.Number, file.Alerts().Length)));
    }

    [Fact]
    public async Task Track_takes_a_table_of_lives_in_which_running_assets_need_no_row()
    {
        await RetrainAsync(30);
        _folder.Refuse("track --registry r --lives lives.csv", "no recorded forecast");
        foreach (var frames in Enumerable.Range(2, 9))
        {
            await RecordAsync(frames);
        }

        var failed = _fleet.Assets.Where(asset => asset.Life <= 115).ToList();
        File.WriteAllLines(_folder["lives.csv"], ["asset,life", .. failed.Select(one => $"{one.Name},{one.Life}")]);
        var track = _folder.Succeed("track --registry r --lives lives.csv --within 20 --json").Json();

        Assert.InRange(failed.Count, 2, 11);
        Assert.Equal((failed.Count, failed.Count), ((int)track["failures"]!, (int)track["alarms"]!["caught"]!));
        Assert.Equal(12 - failed.Count, (int)track["censored"]!);
        _folder.Refuse("track --registry r", "Say what happened");
    }

    [Fact]
    public async Task A_pinned_version_stays_current_until_it_is_unpinned()
    {
        await RetrainAsync(15);
        Assert.Equal(1, (int)_folder.Succeed("models --registry r --pin 1 --json").Json()["pinned"]!);
        var held = await RetrainAsync(40);
        Assert.Null(_folder.Succeed("models --registry r --unpin --json").Json()["pinned"]);
        var free = await RetrainAsync(41);

        Assert.Equal((RetrainStatus.Rejected, 1), (held.Status, held.CurrentVersion));
        Assert.StartsWith("It passed the checks, but version 1 is pinned.", held.Version.Reason);
        Assert.Equal((RetrainStatus.Promoted, 3), (free.Status, free.CurrentVersion));
        _folder.Refuse("models --registry r --pin 9", "has no version 9");
    }

    public void Dispose() => _folder.Dispose();

    private Dataset Cut(int frames) =>
        _fleet.With(_fleet.Assets.Select(asset => asset.FirstFrames(Math.Min(frames, asset.FrameCount))));

    private Task<RetrainResult> RetrainAsync(int assets) => Workflow.RetrainAsync(
        DataSource.FromDataset(SmallFleet.Simulate(60).First(assets)),
        _folder["r"],
        new() { Sweep = SmallFleet.Options },
        cancellationToken: Token);

    private async Task RecordAsync(int frames)
    {
        var model = ModelFile.Read(_folder["r"]);
        var forecast = await Workflow.PredictAsync(model, DataSource.FromDataset(Cut(frames)), null, null, Token);
        await Workflow.RecordAsync(_folder["r"], 1, forecast, null, Token);
    }
}
