using System.Text.Json.Nodes;
using GridCV.Workflows;

namespace GridCV.Cli.Tests;

/// <summary>From a plant's files to a work list, with failure modes.</summary>
public sealed class PlanTests(PlanTests.Trained trained) : IClassFixture<PlanTests.Trained>
{
    private const string Grid = "--p1 2 --p3 2 --alphas 1 --folds 3 --heads landmark";
    private const string Costs = "--failure-cost 10000 --replacement-cost 1000 --visit-every 3";
    private const string Logs = "--failures failures.csv --mode-column part";

    private TempFolder Folder => trained.Folder;

    [Fact]
    public async Task The_table_the_JSON_the_page_and_the_library_give_one_plan_with_its_flags()
    {
        var result = Folder.Succeed($"plan run today.csv {Costs} --horizon 30 --out plan.csv --json --report p.html");
        var rows = new CsvRows(File.ReadAllText(Folder["plan.csv"]));
        var json = result.Json();

        Assert.StartsWith(
            "asset,age,action,replace_by,risk,saving,flags,replace_by_date,mode\n",
            File.ReadAllText(Folder["plan.csv"]));
        Assert.Equal(["<i>old", "new", "silent"], rows.Text("asset"));
        Assert.Equal(["replace", "wait", "replace"], rows.Text("action"));
        Assert.Equal(("seal", "2024-06-01T00:00:00"), (rows.Text("mode")[0], rows.Text("replace_by_date")[0]));
        Assert.Contains("stale", rows.Text("flags")[2]);
        Assert.Equal(rows.Numbers("saving"), json["assets"]!.AsArray().Select(row => (double)row!["saving"]!));
        Assert.True(rows.Numbers("saving") is [> 0, < 0, > 0] && rows.Numbers("replace_by")[1] > 15);

        var last = json["spares"]!.AsArray()[^1]!;
        Assert.Equal((30.0, "2024-07-01T00:00:00"), ((double)last["until"]!, (string?)last["date"]));
        Assert.InRange((double)last["expected"]!, 2.5, 5);
        Assert.Equal(
            (double)last["expected"]!, last["modes"]!.AsObject().Sum(mode => (double)mode.Value!["expected"]!), 1e-9);

        var top = File.ReadAllText(Folder["p.html"]).Split("</header>")[0];
        Assert.Matches("Replace assets .*&lt;i&gt;old.* at this visit", top);
        Assert.Matches("silent .flagged [a-z, ]*stale", top);
        Assert.Matches(@"costs \d+% less than replacing at the best fixed age", top);

        var policy = new PolicyOptions { FailureCost = Cost.Of(1e4), ReplacementCost = Cost.Of(1e3), VisitEvery = 3 };
        var plan = await Workflow.PlanAsync(
            ModelFile.Read(Folder["run"]),
            DataSource.FromFiles(Folder["today.csv"]),
            new PlanOptions { Policy = policy, Horizon = 30 },
            cancellationToken: TestContext.Current.CancellationToken);
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(plan.ToJson().ToJsonString()), json));
    }

    [Fact]
    public void A_crew_of_one_takes_the_asset_whose_failure_costs_most_and_the_history_ends_with_today()
    {
        File.WriteAllLines(Folder["costs.csv"], ["asset,Outage", "<i>old,2000", "new,2000", "silent,90000"]);
        var result = Folder.Succeed(
            "plan run today.csv --attributes costs.csv --failure-cost outage --replacement-cost 1000 --visit-every 3 "
            + "--lead-time 1 --max-per-visit 1 --history");
        var rows = new CsvRows(result.Output);
        var today = rows.Text("asset").Zip(rows.Text("action"))
            .GroupBy(row => row.First, (_, own) => own.Last().Second);

        Assert.Equal(["wait", "wait", "replace"], today);
        Assert.Equal(Enumerable.Range(1, 39).Select(frame => (double)frame), rows.Numbers("frame").Take(39));
        Assert.Contains("The crew's limit puts off 1 replacement that would pay now: <i>old.", result.Error);
    }

    [Theory]
    [InlineData("--replacement-cost 1", "--failure-cost is missing")]
    [InlineData("--failure-cost 5 --replacement-cost -1", "--replacement-cost must be above zero")]
    [InlineData("--failure-cost 5 --replacement-cost 5", "no more than a replacement's")]
    [InlineData("--failure-cost 10,000 --replacement-cost 5", "a number such as 12000")]
    [InlineData("--failure-cost outage --replacement-cost 5", "no attribute", "--attributes")]
    [InlineData("--failure-cost price --replacement-cost 5 --attributes gaps.csv", "Asset new has nothing")]
    [InlineData("--failure-cost 9 --replacement-cost 1 --visit-every 0 --lead-time -1", "--visit-every", "--lead-time")]
    [InlineData("--failure-cost 9 --replacement-cost 1 --horizon 1e9", "--horizon")]
    public void Impossible_costs_and_times_are_refused(string options, params string[] phrases)
    {
        File.WriteAllLines(Folder["gaps.csv"], ["asset,price", "<i>old,20", "new,", "silent,4"]);
        Folder.Refuse($"plan run today.csv {options}", phrases);
    }

    [Fact]
    public void Evaluate_replays_the_policies_and_judges_the_modes()
    {
        var json = Folder.Succeed($"evaluate run test.csv --lives test-lives.csv {Costs} --json --report e.html")
            .Json();
        double Rate(string policy) => (double)json["policy"]![policy]!;
        var lives = new CsvRows(File.ReadAllText(Folder["test-lives.csv"]));

        Assert.Equal(10_000 / lives.Numbers("life").Average(), Rate("runToFailure"), 1e-9);
        Assert.True(Rate("perfect") <= Rate("model") && Rate("model") < Rate("fixedAge"));
        Assert.True((double)json["policy"]!["intervals"]!["model"]!["upper"]! > Rate("model"));
        Assert.All(json["modes"]!.AsArray(), mode =>
        {
            var failures = lives.Text("cause")
                .Count(cause => cause.Equals((string?)mode!["mode"], StringComparison.OrdinalIgnoreCase));
            Assert.Equal(failures, (int)mode!["failures"]!);
            Assert.InRange((int)mode["foreseen"]!, 0.8 * failures, failures);
        });
        Assert.Contains("Perfect foresight", File.ReadAllText(Folder["e.html"]));
    }

    [Fact]
    public void A_forecast_names_the_likeliest_mode_and_the_sweep_describes_each()
    {
        var rows = new CsvRows(Folder.Succeed("predict run today.csv --within 5").Output);
        var sums = rows.Numbers("fail_within_5_seal").Zip(rows.Numbers("fail_within_5_gear"), (a, b) => a + b);

        Assert.Equal(rows.Numbers("fail_within_5"), sums, (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.InRange(rows.Numbers("fail_within_5_seal")[0] / rows.Numbers("fail_within_5")[0], 0.9, 1);
        Assert.Matches(@"seal, \d+ failures: better than the age alone.*mostly by leak", trained.Output);
        var candidates = new CsvRows(File.ReadAllText(Folder["run/cv_results.csv"]));
        Assert.Equal(["", "gear", "seal"], candidates.Text("mode").Distinct().Order());
        Assert.Contains("Failure modes", File.ReadAllText(Folder["run/report.html"]));
    }

    [Fact]
    public void Modes_that_were_mixed_up_in_the_records_are_not_promoted()
    {
        var lines = File.ReadAllLines(Folder["lives.csv"]);
        File.WriteAllLines(Folder["mixed.csv"], lines.Select(
            (line, i) => i == 0 ? line : $"{line[..line.LastIndexOf(',')]},{(i % 2 == 0 ? "seal" : "gear")}"));
        Folder.Succeed($"retrain data.csv --lives lives.csv --mode-column cause {Grid} --registry r");
        var result = Folder.Succeed($"retrain data.csv --lives mixed.csv --mode-column cause {Grid} --registry r");

        Assert.Matches("Version 2 is rejected.*now have other modes", result.Output.ReplaceLineEndings(" "));
    }

    [Fact]
    public void Where_a_repair_renews_a_part_each_has_its_own_age_and_its_own_row_in_the_plan()
    {
        // Belts last about 20 days and pumps about 47. One fan has failed, which is too few.
        var random = new Random(1);
        IEnumerable<string> Events(string part, int life) =>
            from machine in Enumerable.Range(1, 8)
            from day in Enumerable.Range(1, 190 / life)
            select $"m{machine},{(day * life) + random.Next(-2, 3)},{part}";
        File.WriteAllLines(
            Folder["failures.csv"], ["asset,time,part", .. Events("belt", 20), .. Events("pump", 47), "m1,9,fan"]);
        File.WriteAllLines(Folder["renewed.csv"], ["asset,time,item", "m1,198,Belt", "m2,198,oil"]);
        File.WriteAllLines(Folder["plant.csv"], [
            "asset,time,x",
            .. from machine in Enumerable.Range(1, 8)
               from day in Enumerable.Range(1, 200)
               select $"m{machine},{day},{random.Next(999)}"]);
        const string Files = "plant.csv --failures failures.csv --replacements renewed.csv";

        var sweep = Folder.Succeed($"sweep {Files} --mode-column part --renews part {Grid} --out parts");
        var forecast = new CsvRows(Folder.Succeed($"predict parts {Files} --within 5 --report parts.html").Output);
        var plan = new CsvRows(Folder.Succeed($"plan parts {Files} {Costs}").Output);

        Assert.Contains("WARNING: No forecast covers the failures of fan.", sweep.Error);
        Assert.Contains("parts that have not failed: oil.", sweep.Error);
        Assert.Equal(Enumerable.Range(1, 8).Select(machine => $"m{machine}"), forecast.Text("asset"));
        Assert.True(forecast.Numbers("fail_within_5_belt") is [< 0.05, > 0.7, ..]);
        Assert.All(forecast.Numbers("fail_within_5_pump"), risk => Assert.InRange(risk, 0, 0.05));
        var actions = plan.Text("asset").Zip(plan.Text("action")).ToDictionary();
        Assert.Equal(("wait", "replace", "wait"), (actions["m1/belt"], actions["m2/belt"], actions["m2/pump"]));
        Folder.Refuse($"sweep plant.csv {Logs} --protocol paper --out no", "has no failure modes");
        Folder.Refuse("sweep plant.csv --failures failures.csv --renews part --out no", "--mode-column");
        Folder.Refuse("sweep plant.csv --failures failures.csv --mode-column kind --out no", "has no column");
        Folder.Refuse("sweep plant.csv --lives last-frame --mode-column part --out no", "names a column of");
    }

    [Fact]
    public void The_plants_four_components_run_from_its_files()
    {
        foreach (var name in new[] { "telemetry", "failures", "maint" })
        {
            File.Copy(Needs.PublicData($"plant/PdM_{name}.csv"), Folder[$"PdM_{name}.csv"]);
        }

        const string Files = "PdM_telemetry.csv --failures PdM_failures.csv --replacements PdM_maint.csv";
        Folder.Succeed($"sweep {Files} --mode-column failure --renews part {Grid} --out plant");
        var modes = Folder.Json("plant/result.json")["modes"]!.AsArray();

        Assert.Equal(
            [("comp2", 15), ("comp1", 13), ("comp4", 8), ("comp3", 6)],
            modes.Select(mode => ((string)mode!["mode"]!, (int)mode["failures"]!)));
    }

    [Fact]
    public void A_model_of_the_last_release_plans_and_says_what_it_cannot_know()
    {
        var fixtures = Path.Combine(Needs.Checkout, "tests", "Cli.Tests", "Fixtures", "format-2");
        File.Copy(Path.Combine(fixtures, "model.gridcv"), Folder["old.gridcv"]);
        File.Copy(Path.Combine(fixtures, "test.npy"), Folder["old.npy"]);
        var json = Folder.Succeed("plan old.gridcv old.npy --failure-cost 10 --replacement-cost 1 --json").Json();

        Assert.Null(json["saving"]);
        Assert.Contains("keeps no held-out forecasts", json["notices"]!.ToString());
        Assert.Contains("give --visit-every", json["notices"]!.ToString());
    }

    /// <summary>A seal's leak and a gear's noise each grow at their own rate. The first to reach 1 fails.</summary>
    public sealed class Trained : IDisposable
    {
        private const string Header = "asset,time,leak,noise";
        private readonly Random _random = new(1);

        public Trained()
        {
            Write("data.csv", "lives.csv", 90);
            Write("test.csv", "test-lives.csv", 60);
            File.WriteAllLines(Folder["today.csv"], [
                Header,
                .. Rows("<i>old", 39, 40, 80),
                .. Rows("new", 10, 45, 50),
                .. Rows("silent", 20, 60, 40, silentFor: 19)]);
            Output = Folder.Succeed($"sweep data.csv --lives lives.csv --mode-column cause {Grid} --out run").Output;
        }

        internal TempFolder Folder { get; } = new();

        internal string Output { get; }

        public void Dispose() => Folder.Dispose();

        private void Write(string data, string lives, int count)
        {
            var assets = Enumerable.Range(0, count)
                .Select(i => (Name: $"m{i}", Seal: _random.Next(25, 75), Gear: _random.Next(25, 75))).ToList();
            File.WriteAllLines(Folder[data], [
                Header, .. assets.SelectMany(one => Rows(one.Name, Math.Min(one.Seal, one.Gear), one.Seal, one.Gear))]);
            File.WriteAllLines(Folder[lives], [
                "asset,life,cause",
                .. assets.Select((one, i) => $"{one.Name},{Math.Min(one.Seal, one.Gear)},"
                    + (one.Gear < one.Seal ? "gear" : i % 7 == 6 ? "SEAL" : "seal"))]);
        }

        private IEnumerable<string> Rows(string name, int count, double seal, double gear, int silentFor = 0) =>
            Enumerable.Range(1, count).Select(age =>
                $"{name},{new DateTime(2024, 6, 1).AddDays(age - count - silentFor):yyyy-MM-dd},"
                + $"{(age / seal) + (0.05 * _random.NextDouble())},{(age / gear) + (0.05 * _random.NextDouble())}");
    }
}
