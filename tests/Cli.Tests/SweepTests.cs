namespace GridCV.Cli.Tests;

public sealed class SweepTests(SweptFleet swept)
{
    [Fact]
    public void The_candidates_are_those_of_the_engine_alone()
    {
        var result = LocalSweep.Run(SmallFleet.Simulate(60), SmallFleet.Options, TestContext.Current.CancellationToken);
        var expected = result.Candidates.Concat(result.HeadCandidates).ToList();
        var table = new CsvRows(File.ReadAllText(swept.Folder["run/cv_results.csv"]));

        Assert.Equal("round,alpha,p1,p2,p3,score,rank,status,fold1,fold2,fold3,fold4".Split(','), table.Header[..12]);
        Assert.Equal(expected.Select(row => row.Candidate.Alpha), table.Numbers("alpha"));
        Assert.Equal(expected.Select(row => (double)row.Candidate.Ranks.P3), table.Numbers("p3"));
        Assert.Equal(expected.Select(row => row.Score!.Value), table.Numbers("score"));
        Assert.Equal(expected.Select(row => row.FoldScores[3]!.Value), table.Numbers("fold4"));
        Assert.Equal(expected.Select(row => row.Head), table.Text("head"));
        Assert.All(table.Text("status"), status => Assert.Equal("ok", status));
    }

    [Fact]
    public void The_result_names_the_candidate_of_rank_one()
    {
        var result = swept.Folder.Json("run/result.json");
        var table = new CsvRows(File.ReadAllText(swept.Folder["run/cv_results.csv"]));
        var winner = Array.IndexOf(table.Text("rank"), "1");

        Assert.All(["alpha", "p1", "p2", "p3", "score"], field =>
            Assert.Equal(table.Numbers(field)[winner], (double)result["best"]![field]!));
        Assert.Matches("^[0-9a-f]+$", (string)result["id"]!);
        Assert.Equal([0.5, 1], Assert.Single(result["rounds"]!.AsArray())!["alphas"]!.AsArray().GetValues<double>());
        Assert.Equal($$"""{"total":{{SmallFleet.Cells}},"reused":0,"failed":0}""", result["cells"]!.ToJsonString());

        var member = Assert.Single(result["blend"]!.AsArray())!;
        Assert.Equal(("landmark", 1.0), ((string)member["head"]!, (double)member["weight"]!));
        Assert.Equal(table.Numbers("p3")[winner], (double)member["settings"]!["p3"]!);
    }

    [Fact]
    public void Progress_goes_to_standard_error_in_plain_lines_and_the_summary_to_standard_output()
    {
        Assert.Contains($"Round 3: {SmallFleet.Cells} of {SmallFleet.Cells} cells; best so far", swept.Sweep.Error);
        Assert.DoesNotContain('\e', swept.Sweep.Error);
        Assert.StartsWith("Best", swept.Sweep.Output);
        Assert.Contains("report.html", swept.Sweep.Output);
        Assert.Contains("<html", File.ReadAllText(swept.Folder["run/report.html"]));
        Assert.Empty(Directory.GetFiles(swept.Folder["run"], "*.tmp"));
    }

    [Fact]
    public void A_wider_grid_computes_only_the_new_cells_and_other_data_reuses_none()
    {
        using var folder = new TempFolder();
        folder.CopyFrom(swept.Folder["run"], "run");
        folder.Save(SmallFleet.Simulate(60));
        var wider = $"sweep {SmallFleet.Data} {SmallFleet.Grid.Replace("0.5,1", "0,0.5,1")} --out run";
        const int WiderCells = SmallFleet.Cells + (SmallFleet.GridCells / 2);

        // The last round is reused too, unless a new candidate wins.
        folder.Succeed(wider);
        var cells = folder.Json("run/result.json")["cells"]!;
        Assert.Equal(WiderCells, (int)cells["total"]!);
        Assert.InRange((int)cells["reused"]!, SmallFleet.GridCells, SmallFleet.Cells);

        // A refusal must not take the store with it.
        folder.Refuse($"{wider} --select 1-2", "assets");
        folder.Succeed(wider);
        Assert.Equal(WiderCells, (int)folder.Json("run/result.json")["cells"]!["reused"]!);

        var fleet = SmallFleet.Simulate(60);
        folder.Save(fleet.With([fleet.Assets[0] with { Life = fleet.Assets[0].Life + 1 }, .. fleet.Assets.Skip(1)]));
        folder.Succeed(wider);
        Assert.Equal(0, (int)folder.Json("run/result.json")["cells"]!["reused"]!);
    }

    [Fact]
    public void A_sweep_with_no_candidate_left_fails_and_says_why()
    {
        // These values are finite, so they are read, but their squares are not.
        using var folder = new TempFolder();
        var rows = Enumerable.Range(1, 12).SelectMany(asset => Enumerable.Range(1, asset + 2)
            .Select(time => $"{asset},{time},{asset * time}e200,{asset + time}e200"));
        File.WriteAllLines(folder["table.csv"], ["asset,time,a,b", .. rows]);

        var result =
            folder.Run("sweep table.csv --lives last-frame --protocol paper --p1 1 --p3 1 --folds 3 --out run");

        Assert.Equal(1, result.ExitCode);
        Assert.Matches("error: All 11 candidates failed.*too large", result.Error);
        Assert.False(File.Exists(folder["run/model.gridcv"]));
    }

    [Fact]
    public void A_study_reports_the_method_and_both_baselines()
    {
        using var folder = new TempFolder();
        folder.Save(SmallFleet.Simulate(60));
        var study =
            folder.Succeed($"study {SmallFleet.Data} {SmallFleet.Grid} --outer-folds 3 --protocol paper --out study");

        var methods = folder.Json("study/study.json")["methods"]!.AsArray();
        Assert.Equal(["supervised", "mpca-cv", "mpca-97"], methods.Select(method => (string)method!["name"]!));
        Assert.All(methods, method =>
        {
            var errors = method!["errors"]!.AsArray().GetValues<double>().Order().ToArray();
            Assert.Equal(60, errors.Length);
            Assert.Equal((errors[29] + errors[30]) / 2, (double)method["medianError"]!, 1e-6);
            Assert.InRange((double)method["iqr"]!, 0, errors[^1]);
        });
        Assert.Contains("mpca-97", study.Output);
        Assert.Contains("mpca-97", File.ReadAllText(folder["study/report.html"]), StringComparison.OrdinalIgnoreCase);
    }
}
