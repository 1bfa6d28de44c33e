using GridCV.Engine.Simulation;

namespace GridCV.Cli.Tests;

public sealed class PredictTests(SweptFleet swept) : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_model_file_alone_gives_lives_close_to_the_true_ones()
    {
        File.Copy(swept.Folder["run/model.gridcv"], _folder["model.gridcv"]);
        File.Copy(swept.Folder["young.npy"], _folder["young.npy"]);
        var table = new CsvRows(_folder.Succeed("predict model.gridcv young.npy").Output);
        var truth = new CsvRows(File.ReadAllText(swept.Folder["young-lives.csv"]));

        Assert.Equal("asset,age,life,lower,upper,remaining,location,scale,flags".Split(','), table.Header);
        Assert.Equal(truth.Text("asset"), table.Text("asset"));
        Assert.All(table.Numbers("age"), age => Assert.Equal(SweptFleet.YoungFrames * 10, age));
        Assert.All(table.Numbers("life").Index(), row =>
        {
            Assert.InRange(row.Item / truth.Numbers("life")[row.Index], 0.9, 1.1);
            Assert.InRange(row.Item, table.Numbers("lower")[row.Index], table.Numbers("upper")[row.Index]);
            Assert.Equal(row.Item - (SweptFleet.YoungFrames * 10), table.Numbers("remaining")[row.Index], 1e-9);
        });
        Assert.Equal(2, Directory.GetFileSystemEntries(_folder.Root).Length);
    }

    [Fact]
    public void Quantiles_chances_and_the_interval_describe_one_distribution()
    {
        var table = new CsvRows(
            swept.Folder.Succeed("predict run young.npy --level 0.8 --quantiles 0.1,0.5,0.9 --within 60").Output);

        Assert.Equal(table.Numbers("lower"), table.Numbers("q0.1"), (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal(table.Numbers("life"), table.Numbers("q0.5"), (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal(table.Numbers("upper"), table.Numbers("q0.9"), (a, b) => Math.Abs(a - b) < 1e-6);
        var due = table.Numbers("remaining").Select(remaining => remaining < 60).ToList();
        Assert.Equal(due, table.Numbers("fail_within_60").Select(chance => chance > 0.5));
        Assert.Equal(2, due.Distinct().Count());
    }

    [Fact]
    public void The_history_holds_what_was_predicted_when_each_frame_was_the_newest()
    {
        var young = new CsvRows(swept.Folder.Succeed("predict run young.npy").Output);
        var result = _folder.Succeed(
            $"predict {swept.Folder["run"]} {swept.Folder["test.npy"]} --history --out out/history.csv --report");
        var history = new CsvRows(File.ReadAllText(_folder["out/history.csv"]));

        var then = history.Numbers("life").Where((_, row) => history.Numbers("frame")[row] == SweptFleet.YoungFrames);
        Assert.Equal(young.Numbers("life"), then, (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Empty(result.Output);
        Assert.Contains("<html", File.ReadAllText(_folder["fleet.html"]));
    }

    [Fact]
    public void Evaluate_agrees_with_the_errors_of_predict()
    {
        var table = new CsvRows(swept.Folder.Succeed("predict run young.npy --level 0.5").Output);
        var lives = new CsvRows(File.ReadAllText(swept.Folder["young-lives.csv"])).Numbers("life");
        var errors =
            table.Numbers("life").Zip(lives, (predicted, life) => Math.Abs(predicted - life) / life).Order().ToArray();
        var capped =
            table.Numbers("remaining").Zip(lives, (left, life) => Math.Min(left, 60) - Math.Min(life - 50, 60));
        var covered = lives.Where((life, i) => table.Numbers("lower")[i] <= life && life <= table.Numbers("upper")[i]);

        var json =
            swept.Folder.Succeed("evaluate run young.npy --lives young-lives.csv --level 0.5 --cap 60 --json").Json();

        Assert.Equal(20, (int)json["assets"]!);
        Assert.Equal((errors[9] + errors[10]) / 2, (double)json["medianError"]!, 1e-9);
        Assert.Equal(errors.Average(), (double)json["meanError"]!, 1e-9);
        Assert.InRange((double)json["iqr"]!, errors[14] - errors[5], errors[15] - errors[4]);
        Assert.Equal(Math.Sqrt(capped.Average(miss => miss * miss)), (double)json["rmse"]!, 1e-9);
        Assert.Equal(covered.Count() / 20.0, (double)json["coverage"]!, 1e-9);
        Assert.All(json["byFraction"]!.AsArray().Skip(1).Take(2), part =>
            Assert.True((double)part!["medianError"]! < (double)part["ageOnly"]!["medianError"]!));
    }

    [Fact]
    public void Evaluating_on_the_training_assets_is_called_flattering()
    {
        var result = swept.Folder.Succeed("evaluate run fleet.npy --lives fleet-lives.csv --score-at 0.5");
        Assert.Contains("trained on 60 of these 60 assets", result.Error);
        Assert.Matches(@"Life seen +Assets +Median error +Age only", result.Output);
    }

    [Fact]
    public void Frames_of_another_size_are_refused_with_both_shapes()
    {
        _folder.Save(new HeatSimulation(Assets: 10, Size: 7).Split().Train);
        _folder.Refuse($"predict {swept.Folder["run"]} fleet.npy --out out.csv", "7 x 7", "9 x 9");
        Assert.False(File.Exists(_folder["out.csv"]));
    }

    [Fact]
    public void An_output_that_cannot_be_written_is_a_failure_with_a_message()
    {
        var result = swept.Folder.Run("predict run young.npy --out young.npy/out.csv");
        Assert.Equal(1, result.ExitCode);
        Assert.Contains("error: young.npy/out.csv cannot be written", result.Error);
        Assert.DoesNotContain("   at ", result.Error);
    }

    [Theory]
    [InlineData("predict run young.npy --level 90", "--level")]
    [InlineData("predict run young.npy --quantiles 0.5,1 --within -3", "--quantiles", "--within")]
    [InlineData("predict run young.npy --out young.npy", "would replace")]
    [InlineData("predict nowhere young.npy", "no model at nowhere")]
    [InlineData("predict young.npy run", "young.npy: This is not a GridCV model")]
    [InlineData("evaluate run young.npy --lives young-lives.csv --score-at 30", "--score-at")]
    public void A_mistake_is_refused(string commandLine, params string[] phrases) =>
        swept.Folder.Refuse(commandLine, phrases);
}
