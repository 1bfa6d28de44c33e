using GridCV.Formats.Registry;

namespace GridCV.Cli.Tests;

/// <summary>What is doubtful about records or a forecast reaches every form of the result.</summary>
public sealed class DoubtTests(DoubtTests.Trained trained) : IClassFixture<DoubtTests.Trained>
{
    private const string Grid = "--p1 1 --p3 1 --alphas 1 --folds 3 --heads landmark,forest";

    private TempFolder Folder => trained.Folder;

    [Theory]
    [InlineData("asset,model|young,100|stale,200")]
    [InlineData("asset,Model|young,100|stale,200|other,200X")]
    public void An_attribute_is_matched_by_the_models_own_name_and_type(string list)
    {
        Write("today-list.csv", list.Split('|'));
        var rows = Predict("--attributes today-list.csv");

        Assert.InRange(rows.Numbers("life")[0], 75, 105);
        Assert.InRange(rows.Numbers("life")[1], 25, 35);
        Assert.Equal(["stale", ""], rows.Text("flags"));
    }

    [Fact]
    public void Without_the_attribute_the_forecast_is_flagged_and_covers_both_kinds_and_the_page_says_why()
    {
        var result = Folder.Succeed("predict run today.csv --report fleet.html");
        var rows = new CsvRows(result.Output);

        Assert.Equal("unknown", rows.Text("flags")[1]);
        Assert.True(rows.Numbers("lower")[1] < 30 && rows.Numbers("upper")[1] > 90);
        Assert.Contains("uses the attribute model", result.Error);
        Assert.Contains("uses the attribute model", File.ReadAllText(Folder["fleet.html"]).Split("</header>")[0]);
    }

    [Fact]
    public void A_forecast_as_of_a_time_is_conditioned_on_surviving_until_then()
    {
        Write("kinds.csv", "asset,model", "young,100", "stale,200");
        var plain = Predict("--attributes kinds.csv --within 80,85 --report stale.html");
        var newest = Predict("--attributes kinds.csv --within 5 --as-of newest");
        var earlier = Predict("--attributes kinds.csv --as-of 2024-01-04");

        var by80 = plain.Numbers("fail_within_80")[0];
        var by85 = plain.Numbers("fail_within_85")[0];
        Assert.Equal([10.0, 10], plain.Numbers("age"));
        Assert.Equal([90.0, 10], newest.Numbers("age"));
        Assert.Equal((by85 - by80) / (1 - by80), newest.Numbers("fail_within_5")[0], 0.01);
        Assert.Equal(plain.Text("last_seen"), newest.Text("last_seen"));
        Assert.Equal(("stale", 4.0), (Assert.Single(earlier.Text("asset")), earlier.Numbers("age")[0]));
        Assert.Contains("At age 90 days", File.ReadAllText(Folder["stale.html"]));
        Folder.Refuse("predict run today.csv --as-of soon", "--as-of", "must be a date");
    }

    [Fact]
    public void A_repair_after_the_last_reading_starts_a_new_run_as_of_a_later_time()
    {
        Write("log.csv", "asset,date", "stale,2023-12-31", "young,2024-03-20", "stale,2024-04-02");
        Assert.Equal([90.0, 10], Predict("--failures log.csv --as-of newest").Numbers("age"));
        Assert.Equal([3.0, 16], Predict("--failures log.csv --as-of 2024-04-05").Numbers("age"));

        // A machine that was repaired at the last reading does not move the present.
        Write("log.csv", "asset,date", "stale,2023-12-31", "young,2024-03-30");
        Assert.Equal([10.0, 1], Predict("--failures log.csv --as-of newest").Numbers("age"));
    }

    [Fact]
    public void A_leak_is_in_every_result_and_blocks_even_the_first_promotion()
    {
        Write("leak.csv", ["asset,hours", .. Trained.Lives.Select((life, i) => $"m{i},{life * (20 + (i % 5))}")]);
        var result = Folder.Succeed($"retrain data.csv --lives last-frame --attributes leak.csv {Grid} --registry r");

        const string Finding = "The attribute hours follows from the life";
        Assert.Contains($"WARNING: {Finding}", result.Error);
        Assert.Contains("is rejected, and the registry has no current version", result.Output);
        Assert.Null(new ModelRegistry(Folder["r"]).Current);
        Assert.StartsWith(Finding, (string?)Folder.Json("r/versions/1/result.json")["cautions"]![0]);
        Assert.Contains(Finding, File.ReadAllText(Folder["r/versions/1/report.html"]).Split("</header>")[0]);
    }

    [Fact]
    public void The_concordance_is_of_common_ages_when_streams_are_cut_by_their_lives()
    {
        var figures = Folder.Succeed("evaluate run data.csv --lives last-frame --score-at 0.9 --json").Json();
        Assert.InRange((double)figures["concordance"]!, 0.4, 1);
    }

    [Fact]
    public void Inspect_draws_each_machines_events_on_the_calendar()
    {
        Write("events.csv", "asset,date", "young,2024-03-23", "stale,2024-01-05");
        var lines = Folder.Succeed("inspect today.csv --failures events.csv").Output.Split('\n');

        Assert.Contains(lines, line => line.StartsWith("Machine  2024-01-01 ") && line.EndsWith("2024-03-30"));
        Assert.Contains("stale    ----F-----", lines.Select(line => line.TrimEnd()));
        Assert.Contains($"young    {new string(' ', 80)}--F-------", lines);
    }

    private CsvRows Predict(string options) => new(Folder.Succeed($"predict run today.csv {options}").Output);

    private void Write(string name, params string[] lines) => File.WriteAllLines(Folder[name], lines);

    /// <summary>The sensors are noise. Machines of model 100 live about 30 days, and the others about 90.</summary>
    public sealed class Trained : IDisposable
    {
        private readonly Random _random = new(1);

        public Trained()
        {
            const string Header = "asset,time,x,y";
            File.WriteAllLines(Folder["data.csv"], [Header, .. Lives.SelectMany((life, i) => Rows($"m{i}", 0, life))]);
            File.WriteAllLines(Folder["today.csv"], [Header, .. Rows("stale", 0, 10), .. Rows("young", 80, 10)]);
            File.WriteAllLines(
                Folder["list.csv"],
                ["asset,model", .. Lives.Select((_, i) => $"m{i},{(i == 1 ? "200X" : i % 2 == 0 ? "100" : "200")}")]);
            Folder.Succeed($"sweep data.csv --lives last-frame --attributes list.csv {Grid} --out run");
        }

        internal static int[] Lives { get; } =
            [.. Enumerable.Range(0, 60).Select(i => (int)((i % 2 == 0 ? 30 : 90) * Math.Exp(0.2 * Math.Sin(i * i))))];

        internal TempFolder Folder { get; } = new();

        public void Dispose() => Folder.Dispose();

        private IEnumerable<string> Rows(string name, int first, int count) => Enumerable.Range(first, count).Select(
            day => $"{name},{new DateTime(2024, 1, 1).AddDays(day):yyyy-MM-dd},{_random.Next(99)},{_random.Next(99)}");
    }
}
