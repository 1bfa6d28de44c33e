using System.Diagnostics;
using System.Text;
using GridCV.Report.Tests;
using GridCV.Workflows;
using Npgsql;

namespace GridCV.Server.Tests;

/// <summary>A plant's nightly job, with a real database, server, receiver and browser.</summary>
public sealed class NightsTests(Chromium chromium) : IClassFixture<Chromium>, IDisposable
{
    private const int FirstNight = 101, Changed = 141, LastNight = 160, Within = 4;
    private const double Threshold = 0.3;
    private const string Grid = "--p1 1 --p3 2 --alphas 1 --folds 3 --heads landmark,forest";

    private readonly WearingPlant _plant = new(machines: 30, LastNight, Changed);
    private readonly TempFolder _folder = new();
    private readonly Receiver _receiver = new();
    private readonly StringBuilder _output = new();

    /// <summary>Each machine's risk on each night, from forecasts that were not read back from the registry.</summary>
    private readonly Dictionary<(string Machine, int Night), double> _risks = [];
    private string _url = "";

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Sixty_nights_tell_each_crossing_once_keep_the_history_and_notice_a_change()
    {
        using var postgres = PostgresServer.Start();
        await LoadAsync(postgres);
        await using var server = await LocalServer.StartAsync(registry: _folder["registry"]);
        var reader = server.Owner with { Bearer = Caller.ReadToken };
        (await reader.SendAsync("GET /api/v1/fleet")).Refused(404, "No forecast is recorded");

        // The same tables as files give the same data, so there is nothing to retrain.
        Succeed($"retrain --config {Config(FirstNight - 1)} --registry registry {Grid}");
        var last = WearingPlant.DateOf(FirstNight - 1);
        File.WriteAllLines(_folder["readings.csv"], ["machine,time,wear,load", .. _plant.Readings
            .Where(row => string.CompareOrdinal(row.Split(',')[1], last) <= 0)]);
        WriteFailures(FirstNight - 1);
        Assert.StartsWith(
            "Nothing to do", Succeed($"retrain readings.csv --failures f.csv --registry registry {Grid}"));

        foreach (var night in Enumerable.Range(FirstNight, LastNight - FirstNight + 1))
        {
            await LiveThroughAsync(night);
            if (night == Changed - 1)
            {
                CheckTrackAgainstCount(night);
            }
        }

        CheckAlerts();
        WriteFailures(LastNight);
        Assert.Contains("WARNING: The model has gone off.", Succeed("track --registry registry --failures f.csv"));

        var history = (await reader.GetAsync($"/api/v1/fleet/assets/{Uri.EscapeDataString(WearingPlant.OddName)}"))
            .Json["predictions"]!.AsArray();
        Assert.Equal(
            _risks.Where(one => one.Key.Machine == WearingPlant.OddName).Select(one => one.Value),
            history.Select(row => (double)row![$"fail_within_{Within}"]!));
        var fleet = (await reader.GetAsync("/api/v1/fleet")).Json;
        Assert.Equal((60, 30), ((int)fleet["record"]!, fleet["predictions"]!.AsArray().Count));
        Assert.Equal(
            _plant.Failures.Where(one => one.Day == LastNight).Select(one => one.Machine).Order(),
            fleet["changes"]!.AsArray().Where(one => (string?)one!["change"] == "renewed")
                .Select(one => (string)one!["asset"]!).Order());

        await using var user = await User.OpenAsync(chromium, reader, $"/login?token={Caller.ReadToken}");
        await user.SeeAsync("#urgency td", WearingPlant.OddName);
        await user.SeeAsync(".caution", "The model has gone off");
        await user.SeeAsync("#track", "An alarm at a risk of 30% within 4 days caught");
        await user.LookAsync("fleet");
        await user.Tab.Evaluate<bool>("!document.querySelector(\"#urgency a[href*='pump']\").click()");
        await user.SeeAsync("h1", WearingPlant.OddName);
        await user.SeeAsync(".lead", "60 recorded forecasts");
        await user.LookAsync("asset");

        var stored = Directory.GetFiles(_folder["registry"], "*", SearchOption.AllDirectories).Select(File.ReadAllText);
        Assert.All([_output.ToString(), .. stored], text =>
            Assert.False(text.Contains(PostgresServer.Password) || text.Contains(Receiver.Secret)));
    }

    public void Dispose()
    {
        _receiver.Dispose();
        _folder.Dispose();
    }

    private static DatabaseQueries QueriesOf(int night) => new()
    {
        Data = $"SELECT * FROM readings WHERE time <= '{WearingPlant.DateOf(night)}' -- in the order of loading",
        Failures = $"SELECT * FROM failures WHERE time <= '{WearingPlant.DateOf(night)}';",
    };

    private async Task LoadAsync(PostgresServer postgres)
    {
        var settings = new NpgsqlConnectionStringBuilder(postgres.CreateDatabase());
        _url = $"postgres://{settings.Username}:{settings.Password}@127.0.0.1:{postgres.Port}/{settings.Database}";
        await File.WriteAllLinesAsync(_folder["readings.csv"], _plant.Readings, Token);
        WriteFailures(LastNight);
        postgres.Client(
            "psql",
            "-c", "CREATE TABLE readings (machine text, time timestamp, wear float8, load int)",
            "-c", "CREATE TABLE failures (machine text, time timestamp)",
            "-c", $"\\copy readings FROM '{_folder["readings.csv"]}' CSV",
            "-c", $"\\copy failures FROM '{_folder["f.csv"]}' CSV HEADER",
            "-c", $"ALTER DATABASE {settings.Database} SET DateStyle = 'SQL, DMY'",
            settings.Database!);

        foreach (var (url, query, phrase) in new[]
        {
            (_url, "DELETE FROM readings RETURNING *", "read-only transaction"),
            (_url, "SELECT nothing FROM readings", "\"nothing\" does not exist"),
            (_url.Replace("gridcv:", "gridcv:x"), "SELECT 1", "refused the login"),
            (_url.Replace("gridcv:", "gridcv:a/"), "SELECT 1", "not a valid PostgreSQL URL"),
        })
        {
            var source = DataSource.FromFiles(url).WithQueries(new() { Data = query });
            var fault = await Assert.ThrowsAsync<InputException>(() => Workflow.InspectAsync(source, null, Token));
            Assert.Contains(phrase, fault.Message);
            _output.Append(fault);
        }

        _output.Append(_folder.Run($"inspect readings.csv {_url}").Error);
    }

    /// <summary>Most nights run in this process. The ones on which something goes wrong run the real command.</summary>
    private async Task LiveThroughAsync(int night)
    {
        var source = DataSource.FromFiles(_url).WithQueries(QueriesOf(night));
        var forecast = await Workflow.PredictAsync(
            ModelFile.Read(_folder["registry"]), source, new() { Within = [Within] }, null, Token);
        foreach (var one in forecast.Predictions)
        {
            _risks[(one.Asset, night)] = one.ChanceOfFailingWithin(Within);
        }

        var command = $"predict registry --config {Config(night)} --within {Within} --record --alert-above {Threshold} "
            + $"--notify {_receiver.Address} --out fleet.csv";
        switch (night - FirstNight)
        {
            case 0:
                // It is killed after the receiver has the first alert, and before it can know that.
                using (var process = Process.Start(Gridcv.StartInfo(_folder, command))!)
                {
                    _receiver.Status = () => Killed(process);
                    await process.WaitForExitAsync(Token);
                    Assert.NotEqual(0, process.ExitCode);
                }

                _receiver.Status = () => 204;
                Assert.Contains("Nothing to record", _folder.Succeed(command).Error);
                return;
            case >= 10 and < 16:
                // It is killed at some moment of reading, forecasting or recording.
                using (var process = Process.Start(Gridcv.StartInfo(_folder, command))!)
                {
                    _ = process.WaitForExit(300 * (night - FirstNight - 9));
                    Killed(process);
                }

                break;
            case >= 20 and <= 22:
                // The receiver is down.
                _receiver.Status = () => 503;
                var refused = _folder.Run(command);
                _receiver.Status = () => 204;
                _output.Append(refused.Error);
                var waits = _risks.Keys.Any(one => one.Night >= FirstNight + 20 && Crosses(one.Machine, one.Night));
                Assert.Equal((waits ? 1 : 0, waits), (refused.ExitCode, refused.Error.Contains("the status 503")));
                Assert.True(waits || night < FirstNight + 22, "No alert fell in the outage.");
                return;
        }

        var options = new RecordOptions { Notify = _receiver.Address, AlertAbove = Threshold };
        Assert.Null((await Workflow.RecordAsync(_folder["registry"], 1, forecast, options, Token)).Failure);

        static int Killed(Process process)
        {
            process.Kill();
            process.WaitForExit();
            return 204;
        }
    }

    private bool IsOn(string machine, int night) => _risks.GetValueOrDefault((machine, night)) > Threshold;

    private bool Crosses(string machine, int night) => IsOn(machine, night) && !IsOn(machine, night - 1);

    private void CheckAlerts()
    {
        var crossings = _risks.Keys.Where(one => Crosses(one.Machine, one.Night))
            .Select(one => (one.Machine, WearingPlant.DateOf(one.Night).Replace(' ', 'T')));
        var told = _receiver.Taken.DistinctBy(alert => (string?)alert["id"]).ToList();

        Assert.Equal(crossings.Order(), told.Select(one => ((string)one["asset"]!, (string)one["date"]!)).Order());
        Assert.InRange(_receiver.Taken.Count - told.Count, 1, 7);
        Assert.Contains(told, alert => ((string)alert["text"]!).StartsWith(
            "Asset `&lt;b&gt;pump/7 &amp; &lt;!channel&gt; 50%2F` needs attention.", StringComparison.Ordinal));
    }

    private void CheckTrackAgainstCount(int today)
    {
        var failures = _plant.Failures.Where(one => one.Day > FirstNight && one.Day <= today).ToList();
        var caught = failures.Count(one => Enumerable.Range(1, Within).Any(ago => IsOn(one.Machine, one.Day - ago)));
        var falseAlarms = _risks.Keys.Where(one => Crosses(one.Machine, one.Night)).Count(alarm =>
        {
            var last = Enumerable.Range(alarm.Night, 99).TakeWhile(night => IsOn(alarm.Machine, night)).Last();
            var next = _plant.NextFailure(alarm.Machine, alarm.Night);
            return !(next <= Math.Min(today, last + Within)) && alarm.Night + Within <= today;
        });

        WriteFailures(today);
        string[] sources = ["--failures f.csv", $"--config {Config(today)}"];
        Assert.All(sources, source =>
        {
            var track = _folder.Succeed($"track --registry registry {source} --json").Json();
            Assert.Equal(
                (failures.Count, caught, falseAlarms, false),
                ((int)track["failures"]!, (int)track["alarms"]!["caught"]!, (int)track["alarms"]!["falseAlarms"]!,
                    (bool)track["hasGoneOff"]!));
            Assert.InRange((double)track["risk"]![0]!["auc"]!, 0.9, 1);
        });
    }

    private void WriteFailures(int today) => File.WriteAllLines(_folder["f.csv"], [
        "machine,time",
        .. _plant.Failures.Where(one => one.Day <= today)
            .Select(one => $"{one.Machine},{WearingPlant.DateOf(one.Day)}")]);

    private string Config(int night)
    {
        var queries = QueriesOf(night);
        File.WriteAllText(
            _folder["night.json"],
            $$"""{ "data": "{{_url}}", "query": "{{queries.Data}}", "failures-query": "{{queries.Failures}}" }""");
        return "night.json";
    }

    private string Succeed(string command)
    {
        var result = _folder.Succeed(command);
        _output.Append(result.Output).Append(result.Error);
        return result.Output;
    }
}
