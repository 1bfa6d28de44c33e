using System.Globalization;
using GridCV.Cli.Output;
using GridCV.Workflows;

namespace GridCV.Cli.Tests;

/// <summary>From a plant's dated export and its log of failures, with no file of lives.</summary>
public sealed class PlantTests : IDisposable
{
    private const int Machines = 12;
    private static readonly DateTime FirstDay = new(2025, 1, 1);

    private readonly TempFolder _folder = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_nightly_job_retrains_on_the_new_failures_and_dates_each_machines_current_run()
    {
        var options = new RetrainOptions { Sweep = DriftingFleet.Options };
        await Workflow.RetrainAsync(Export(days: 100), _folder["registry"], options, null, null, Token);
        var second = await Workflow.RetrainAsync(Export(days: 150), _folder["registry"], options, null, null, Token);
        var newFailures = Enumerable.Range(1, Machines).SelectMany(FailureDays).Count(day => day is >= 100 and < 150);
        Assert.Contains($"On {newFailures} failures that version 1 never saw", second.Version.Reason);

        var rows = new CsvRows(_folder.Succeed("predict registry export.csv --failures log.csv --report").Output);

        Assert.Equal(Enumerable.Range(1, Machines).Select(machine => $"pump {machine}"), rows.Text("asset"));
        Assert.All(rows.Text("last_seen"), date => Assert.Equal("2025-05-30T00:00:00", date));
        Assert.All(rows.Text("life_date").Index(), row => Assert.InRange(
            (DateTime.Parse(row.Item, CultureInfo.InvariantCulture) - FirstDay).TotalDays
                - FailureDays(row.Index + 1).First(day => day >= 150),
            -15,
            15));
        Assert.Matches(
            @"<h1>Asset pump \d+ is due first: around \d+ (May|June)", File.ReadAllText(_folder["fleet.html"]));
    }

    [Fact]
    public async Task Inspect_shows_each_run_and_how_it_ended()
    {
        var inspection = await Workflow.InspectAsync(Export(days: 60), null, Token);
        var failures = FailureDays(1).TakeWhile(day => day < 60).Select(day => FirstDay.AddDays(day)).ToList();

        var runs = inspection.ToJson()["runs"]!.AsArray().Where(run => (string?)run!["machine"] == "pump 1").ToList();
        Assert.Equal([.. failures.Select(_ => "failure"), "end-of-data"], runs.Select(run => (string?)run!["endedBy"]));
        Assert.Equal(failures.Select(day => $"{day:s}"), runs.SkipLast(1).Select(run => (string?)run!["end"]));
        Assert.Matches($@"pump 1 +2 +{failures[0]:yyyy-MM-dd} 00:00 ", InspectionText.Of(inspection));
    }

    [Fact]
    public async Task Training_data_without_lives_is_refused_with_the_ways_to_give_them()
    {
        var fault = await Assert.ThrowsAsync<InputException>(
            () => Workflow.SweepAsync(DataSource.FromFiles("export.csv"), _folder["run"], null, null, null, Token));
        Assert.Equal(["lives", "failures", "fail-when"], fault.OptionKeys);
    }

    /// <summary>The days on which a machine fails, from 0. None falls on the last day of an export.</summary>
    private static IEnumerable<int> FailureDays(int machine)
    {
        var random = new Random(machine);
        for (var day = 2 * random.Next(11, 18); day < 300; day += 2 * random.Next(11, 18))
        {
            yield return day;
        }
    }

    private DataSource Export(int days)
    {
        List<string> readings = ["date,machine,vibration,flow"];
        List<string> log = ["date,machine"];
        foreach (var machine in Enumerable.Range(1, Machines))
        {
            var random = new Random(-machine);
            int[] failures = [-1, .. FailureDays(machine)];
            foreach (var day in Enumerable.Range(0, days))
            {
                var next = Array.FindIndex(failures, failure => failure >= day);
                var used = (day - failures[next - 1]) / (double)(failures[next] - failures[next - 1]);
                var row = $"{FirstDay.AddDays(day):yyyy-MM-dd},pump {machine}";
                readings.Add($"{row},{(10 * used) + random.NextDouble():F3},{(-5 * used) + random.NextDouble():F3}");
                log.AddRange(failures[next] == day ? [row] : []);
            }
        }

        File.WriteAllLines(_folder["export.csv"], readings);
        File.WriteAllLines(_folder["log.csv"], log);
        return DataSource.FromFiles(_folder["export.csv"], options: new() { Failures = _folder["log.csv"] });
    }
}
