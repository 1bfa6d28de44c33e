using System.Text.Json.Nodes;
using GridCV.Formats.Registry;

namespace GridCV.Cli.Tests;

public sealed class RetrainTests : IDisposable
{
    private const string Retrain = $"retrain {SmallFleet.Data} {SmallFleet.Grid} --registry registry";
    private static readonly Dataset Fleet = SmallFleet.Simulate(160);

    private readonly TempFolder _folder = new();

    private ModelRegistry Registry => new(_folder["registry"]);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_registry_goes_through_promotion_rejection_and_rollback()
    {
        _folder.Save(Fleet.First(60));
        Assert.Contains("Version 1 is promoted", _folder.Succeed(Retrain).Output);
        var firstVersion = Snapshot("registry/versions/1");
        var firstPredictions = _folder.Succeed("predict registry fleet.npy").Output;
        Assert.Equal(
            ["cv_results.csv", "model.gridcv", "report.html", "result.json", "version.json"],
            firstVersion.Select(file => file.Name));

        var before = Snapshot("registry");
        Assert.Contains("Nothing to do", _folder.Succeed(Retrain).Output);
        Assert.Equal(before, Snapshot("registry"));

        _folder.Save(Fleet.First(120));
        Assert.Contains(
            "Version 2 is promoted. On 60 failures that version 1 never saw", _folder.Succeed(Retrain).Output);

        _folder.Save(Fleet.WithShuffledLives());
        Assert.Contains("Version 3 is rejected, and version 2 stays current", _folder.Succeed(Retrain).Output);
        Assert.Contains("Nothing to do", _folder.Succeed(Retrain).Output);
        var models = _folder.Succeed("models --registry registry --json").Json();
        Assert.Equal(2, (int)models["current"]!);
        Assert.Equal([(1, true), (2, true), (3, false)], Versions(models));
        Assert.Contains("knowing only the age", (string)models["versions"]![2]!["reason"]!);

        _folder.Save(Fleet.First(120));
        Assert.Contains("1 (current)", _folder.Succeed("models --registry registry --promote 1").Output);
        Assert.Contains("The current version is 1", _folder.Succeed(Retrain).Output);
        Assert.Equal(firstPredictions, _folder.Succeed("predict registry fleet.npy --select 1-60").Output);
        Assert.Equal(firstVersion, Snapshot("registry/versions/1"));
        _folder.Refuse("models --registry registry --promote 9", "no version 9");
    }

    [Fact]
    public void Whenever_a_retraining_is_killed_the_current_model_works_and_the_next_run_completes_it()
    {
        _folder.Save(Fleet.First(60));
        _folder.Succeed(Retrain);
        _folder.Save(Fleet);

        // While it sweeps, while it writes the version, and just as the version appears.
        foreach (var sign in new[] { ".retraining/store.db", ".staging/model.gridcv", "versions/2" })
        {
            using var retraining = new RunningGridcv(_folder, Retrain);
            retraining.WaitUntil(
                () => Path.Exists(_folder[$"registry/{sign}"]) || Directory.Exists(Registry.FolderOf(2)));
            retraining.Signal("KILL");
            retraining.Finish();

            Assert.Equal(160, ModelFile.Read(_folder["registry"]).Predict(Fleet).Count);
            Assert.All(Registry.Versions(), version => ModelFile.Read(Registry.FolderOf(version.Version)));
        }

        _folder.Succeed(Retrain);
        Assert.Equal(2, Registry.Current);
        Assert.Equal([1, 2], Registry.Versions().Select(version => version.Version));
    }

    [Fact]
    public void A_second_retraining_is_refused_but_a_rollback_is_not()
    {
        _folder.Save(Fleet.First(60));
        _folder.Succeed(Retrain);
        _folder.Save(Fleet);
        using var first = new RunningGridcv(_folder, Retrain);
        first.WaitUntil(() => Directory.Exists(Registry.StoreFolder));

        first.Signal("STOP");
        _folder.Refuse($"{Retrain} --seed 1", "Another retraining");
        _folder.Succeed("models --registry registry --promote 1");
        first.Signal("CONT");

        Assert.Equal(0, first.Finish().ExitCode);
        Assert.Equal([(1, true), (2, true)], Versions(_folder.Succeed("models --registry registry --json").Json()));
        Assert.False(Directory.Exists(Registry.StoreFolder));
    }

    [Fact]
    public void Two_first_retrainings_at_once_make_one_version()
    {
        _folder.Save(Fleet.First(60));
        using var one = new RunningGridcv(_folder, Retrain);
        using var other = new RunningGridcv(_folder, Retrain);
        ToolResult[] results = [one.Finish(), other.Finish()];

        Assert.Single(results, result => result.Output.Contains("Version 1 is promoted"));
        Assert.Single(
            results, result => result.Error.Contains("Another retraining") || result.Output.Contains("Nothing to do"));
        Assert.Equal(Assert.Single(Registry.Versions()).Version, Registry.Current);
    }

    private static IEnumerable<(int, bool)> Versions(JsonNode models) =>
        models["versions"]!.AsArray().Select(version => ((int)version!["version"]!, (bool)version["promoted"]!));

    private List<(string Name, string Content)> Snapshot(string folder) =>
        [.. Directory.GetFiles(_folder[folder], "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
            .Select(file =>
                (Path.GetRelativePath(_folder[folder], file), Convert.ToBase64String(File.ReadAllBytes(file))))];
}
