using System.Collections.Concurrent;
using System.Text;
using GridCV.Workflows;

namespace GridCV.Cli.Tests;

/// <summary>The public library, called as a user's program calls it.</summary>
public sealed class WorkflowTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Dataset _fleet = SmallFleet.Simulate(30);
    private readonly DataSource _files;

    public WorkflowTests()
    {
        _folder.Save(_fleet);
        _files = DataSource.FromFiles(_folder["fleet.npy"], _folder["fleet-lives.csv"], new() { FrameInterval = 10 });
    }

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_sweep_reports_its_steps_in_order_and_writes_the_bytes_of_the_command()
    {
        var events = new Recorder();
        await Workflow.SweepAsync(_files, _folder["library"], SmallFleet.Options, null, events, Token);
        _folder.Succeed($"sweep {SmallFleet.Data} {SmallFleet.Grid} --out command");

        Assert.All(
            ["model.gridcv", "cv_results.csv", "result.json", "report.html"],
            name => Assert.Equal(
                File.ReadAllBytes(_folder[$"command/{name}"]), File.ReadAllBytes(_folder[$"library/{name}"])));
        Assert.Equal(
            [typeof(ReadingEvent), typeof(TrainingDataEvent), typeof(SubmittingEvent), typeof(StatusEvent)],
            events.All.Where(one => one is not NoticeEvent).Select(one => one.GetType()).Distinct());
        Assert.Equal(SmallFleet.Cells, events.All.OfType<StatusEvent>().Last().Status.Done);
    }

    [Fact]
    public async Task A_forecast_has_the_same_figures_as_CSV_and_as_JSON()
    {
        var model = Model.Fit(_fleet, new Candidate(1, new Ranks(1, 1, 1), LifeLaw.Lognormal), null, Token);
        var options = new PredictOptions { Quantiles = [0.05], Within = [30], History = true };
        var forecast =
            await Workflow.PredictAsync(model, DataSource.FromDataset(_fleet.First(2)), options, null, Token);
        using var csv = new MemoryStream();
        forecast.WriteCsv(csv);

        var lines =
            Encoding.UTF8.GetString(csv.ToArray()).TrimEnd().Split('\n').Select(line => line.Split(',')).ToList();
        var rows = forecast.ToJson()["predictions"]!.AsArray().Select(row => row!.AsObject()).ToList();
        Assert.Equal(lines[0], rows[0].Select(field => field.Key));
        Assert.Equal(lines.Skip(1), rows.Select(row => row.Select(field => field.Key == "flags"
            ? string.Join('|', field.Value!.AsArray())
            : field.Value!.ToString()).ToArray()));
    }

    [Theory]
    [InlineData(typeof(ReadingEvent))]
    [InlineData(typeof(SubmittingEvent))]
    public async Task A_cancelled_sweep_releases_its_folder_and_can_be_run_again(Type cancelAt)
    {
        using var cancellation = new CancellationTokenSource();
        var events = new Recorder(one =>
        {
            if (one.GetType() == cancelAt)
            {
                cancellation.Cancel();
            }
        });
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => Workflow.SweepAsync(_files, _folder["run"], SmallFleet.Options, null, events, cancellation.Token));

        Assert.IsType(cancelAt, events.All.Last());
        Assert.False(File.Exists(_folder["run/result.json"]));
        var result = await Workflow.SweepAsync(_files, _folder["run"], SmallFleet.Options, null, null, Token);
        Assert.Equal(SmallFleet.Cells, result.Cells.Total);
    }

    [Fact]
    public async Task A_dataset_in_memory_can_be_inspected_and_retrained_on()
    {
        var data = DataSource.FromDataset(_fleet);
        var options = new RetrainOptions { Sweep = SmallFleet.Options };
        var first = await Workflow.RetrainAsync(data, _folder["registry"], options, null, null, Token);
        var second = await Workflow.RetrainAsync(data, _folder["registry"], options, null, null, Token);

        Assert.Equal([RetrainStatus.Promoted, RetrainStatus.Unchanged], [first.Status, second.Status]);
        Assert.Equal(30, Assert.Single(Workflow.ListModels(_folder["registry"]).Versions).Assets);
        Assert.Equal(10, (double)(await Workflow.InspectAsync(data, null, Token)).ToJson()["frameInterval"]!);
    }

    [Fact]
    public async Task A_fault_names_its_option_by_key_and_leaves_no_folder()
    {
        var fault = await Assert.ThrowsAsync<InputException>(() => Workflow.RetrainAsync(
            _files, _folder["registry"], new() { Margin = double.NaN }, null, null, Token));

        Assert.StartsWith("MARGIN must be from 0 to 1", fault.Describe(key => key.ToUpperInvariant()));
        Assert.False(Directory.Exists(_folder["registry"]));
        await Assert.ThrowsAsync<ArgumentNullException>(() => Workflow.PredictAsync(null!, _files, null, null, Token));
    }

    private sealed class Recorder(Action<WorkflowEvent>? onEvent = null) : IProgress<WorkflowEvent>
    {
        public ConcurrentQueue<WorkflowEvent> All { get; } = new();

        public void Report(WorkflowEvent value)
        {
            All.Enqueue(value);
            onEvent?.Invoke(value);
        }
    }
}
