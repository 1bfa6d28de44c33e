using System.Text.Json.Nodes;
using GridCV.Formats.Output;
using GridCV.Formats.Registry;

namespace GridCV.Cli.Tests;

/// <summary>The fixtures were written by <c>Fixtures/regenerate</c>, each folder by the code of its day.</summary>
public sealed class StoredFormatTests : IDisposable
{
    private static readonly string Fixtures = Path.Combine(Needs.Checkout, "tests", "Cli.Tests", "Fixtures");

    private readonly TempFolder _folder = new();

    public StoredFormatTests() => _folder.CopyFrom(Path.Combine(Fixtures, "format-1"), ".");

    public static TheoryData<string> Generations =>
        [.. Directory.GetDirectories(Fixtures).Select(folder => Path.GetFileName(folder))];

    public static TheoryData<string> GenerationsWithRecords =>
        [.. Generations.Select(row => row.Data).Except(["format-1", "format-2"])];

    private ModelRegistry Registry => new(_folder["registry"]);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Generations))]
    public void A_stored_model_and_registry_still_give_the_predictions_of_their_day(string generation)
    {
        _folder.CopyFrom(Path.Combine(Fixtures, generation), "old");
        string[] models = ["model.gridcv", "registry", .. generation == "format-1" ? [] : new[] { "table.gridcv" }];
        foreach (var model in models)
        {
            var then = new CsvRows(
                File.ReadAllText(_folder[$"old/{Path.GetFileNameWithoutExtension(model)}-predictions.csv"]));
            var data = model == "table.gridcv" ? "table-test.csv" : "test.npy";
            var now = new CsvRows(_folder.Succeed($"predict old/{model} old/{data}").Output);

            // The live forecasts of format 1 conditioned on survival twice, and their intervals were too narrow. They
            // are corrected, which moves a median a little. The paper's protocol is as it was.
            var isCorrected = generation == "format-1" && model == "registry";
            string[] columns = isCorrected ? ["age", "life"] : ["age", "life", "lower", "upper", "location", "scale"];

            // A blend's curves are in single precision.
            var tolerance = isCorrected ? 0.05 : model == "model.gridcv" ? 1e-6 : 1e-4;
            Assert.All(columns, column => Assert.Equal(
                then.Numbers(column), now.Numbers(column), (a, b) => Math.Abs(a - b) <= tolerance * Math.Abs(a)));
        }

        Assert.Equal(1, (int)_folder.Succeed("models --registry old/registry --json").Json()["current"]!);
        Assert.Equal([20, 32], new ModelRegistry(_folder["old/registry"]).Versions().Select(version => version.Assets));
    }

    [Theory]
    [MemberData(nameof(GenerationsWithRecords))]
    public void Stored_modes_histories_and_records_still_give_the_risks_the_plan_and_the_track_record(string generation)
    {
        _folder.CopyFrom(Path.Combine(Fixtures, generation), "old");
        void AssertSame(string file, string command, params string[] columns)
        {
            var then = new CsvRows(File.ReadAllText(_folder[$"old/{file}"]));
            var now = new CsvRows(_folder.Succeed(command).Output);
            Assert.All(columns, column => Assert.Equal(
                then.Numbers(column), now.Numbers(column), (a, b) => Math.Abs(a - b) <= 1e-4 * Math.Abs(a)));
        }

        AssertSame(
            "nightly-predictions.csv",
            "predict old/nightly old/table-test.csv --within 8",
            "life", "fail_within_8_seal", "fail_within_8_bearing");
        AssertSame(
            "nightly-plan.csv",
            "plan old/nightly old/table-test.csv --failure-cost 10 --replacement-cost 1",
            "replace_by", "saving");

        var track =
            _folder.Succeed("track --registry old/nightly --lives old/table-lives.csv --within 8 --json").Json();
        Assert.All(["failures", "expectedFailures"], (string field) =>
            Assert.Equal((double)_folder.Json("old/nightly-track.json")[field]!, (double)track[field]!, 1e-6));
    }

    [Fact]
    public void After_an_upgrade_a_retraining_on_unchanged_data_does_nothing_unless_a_new_option_is_set()
    {
        const string Retrain = "retrain same/train.npy --lives same/train-lives.csv --frame-interval 10 --p1 2 --p2 2 "
            + "--p3 1-2 --alphas 0.5,1 --refine-rounds 0 --folds 3 --registry registry";
        _folder.Succeed("simulate --out same --assets 40 --size 5 --missing 0.2");

        Assert.StartsWith("Nothing to do", _folder.Succeed($"{Retrain} --heads forest,network,landmark").Output);
        Assert.Equal(1, Registry.Current);
        Assert.Contains("Version 3 is", _folder.Succeed($"{Retrain} --heads landmark").Output);
    }

    [Fact]
    public void A_column_of_text_that_the_first_release_passed_over_does_not_make_the_data_new()
    {
        const string Retrain =
            "retrain table.csv --lives last-frame --p1 1 --p3 1 --alphas 1 --folds 3 --heads landmark "
                + "--registry tables";
        File.WriteAllLines(_folder["table.csv"], [
            "asset,time,wear,heat,model",
            .. from asset in Enumerable.Range(1, 12)
               from time in Enumerable.Range(1, 10 + asset)
               let wear = (100 * time / (10 + asset)) + (time * asset % 5)
               select $"m{asset},{time},{wear},{time * 7 % 11},{(asset % 2 == 0 ? "alpha" : "beta")}",
        ]);
        _folder.Succeed(Retrain);
        var file = _folder["tables/versions/1/version.json"];
        var version = JsonNode.Parse(File.ReadAllText(file))!;
        Assert.True(version["crossValidation"]!.AsObject().Remove("censoredShare"));

        // The hash that the first release gave this table.
        version["dataHash"] = "dc15bb31e469471f1953d6e40bce5d34ea1b564cb0865cb192ca022cd1bbc867";
        File.WriteAllText(file, version.ToJsonString());

        Assert.StartsWith("Nothing to do", _folder.Succeed(Retrain).Output);
    }

    [Fact]
    public void A_newer_model_is_refused()
    {
        var bytes = File.ReadAllBytes(_folder["model.gridcv"]);
        bytes[8] = 99;
        File.WriteAllBytes(_folder["model.gridcv"], bytes);
        _folder.Refuse("predict model.gridcv test.npy", "model.gridcv", "newer GridCV", "format 99");
    }

    [Fact]
    public void A_cut_off_model_is_refused_and_cannot_be_promoted()
    {
        var model = _folder["registry/versions/2/model.gridcv"];
        File.WriteAllBytes(model, File.ReadAllBytes(model)[..^8]);
        _folder.Refuse("models --registry registry --promote 2", "model.gridcv", "cut off");
        Assert.Equal(1, Registry.Current);
    }

    [Fact]
    public void A_damaged_current_model_stops_a_retraining_before_it_sweeps()
    {
        File.WriteAllText(_folder["registry/versions/1/model.gridcv"], "");
        _folder.Save(SmallFleet.Simulate(40));
        _folder.Refuse($"retrain {SmallFleet.Data} {SmallFleet.Grid} --registry registry", "model.gridcv");
        Assert.False(Directory.Exists(Registry.StoreFolder));
    }

    [Theory]
    [InlineData("current.json", """{ "format": 2, "channels": {} }""", "newer GridCV")]
    [InlineData("versions/2/version.json", """{ "format": 2 }""", "newer GridCV")]
    [InlineData("current.json", "", "damaged")]
    [InlineData("current.json", "[]", "damaged")]
    [InlineData("current.json", """{ "format": 1, "current": "../x", "newest": 2 }""", "damaged")]
    [InlineData("versions/1/version.json", """{ "format": 1 }""", "damaged")]
    public void A_newer_or_damaged_registry_is_refused(string file, string content, string message)
    {
        File.WriteAllText(_folder[$"registry/{file}"], content);
        Assert.Contains(message, Assert.Throws<InputException>(() => (Registry.Current, Registry.Versions())).Message);
    }

    [Fact]
    public async Task A_promotion_that_was_cut_short_is_completed_but_a_rollback_stands()
    {
        var third = Registry.Read(2) with { Version = 3, Promoted = true };
        var pointer = File.ReadAllBytes(Registry.PointerPath);
        using var editor = await Registry.EditAsync(TestContext.Current.CancellationToken);
        editor.Add(
            third,
            staging => ModelFile.Write(Path.Combine(staging, ModelFile.Name), ModelFile.Read(_folder["model.gridcv"])));

        // As if the process had died between storing the version and moving the pointer.
        File.WriteAllBytes(Registry.PointerPath, pointer);
        Assert.Equal(3, editor.Recover());
        Assert.Equal(3, Registry.Current);

        editor.Promote(1);
        Assert.Null(editor.Recover());
        Assert.Equal(1, Registry.Current);
    }

    [Fact]
    public async Task A_version_that_was_not_written_whole_never_appears()
    {
        using var editor = await Registry.EditAsync(TestContext.Current.CancellationToken);
        var third = Registry.Read(2) with { Version = editor.NextVersion, Promoted = true };
        Assert.Throws<InputException>(
            () => editor.Add(third, staging => AtomicFile.WriteText(Path.Combine(staging, ModelFile.Name), "half")));
        Assert.Equal((1, 2), (Registry.Current, Registry.Versions().Count));
    }

    [Fact]
    public async Task The_number_of_a_deleted_version_is_not_used_again()
    {
        Directory.Delete(Registry.FolderOf(2), recursive: true);
        using var editor = await Registry.EditAsync(TestContext.Current.CancellationToken);
        Assert.Equal(3, editor.NextVersion);
    }
}
