using GridCV.Formats.Output;

namespace GridCV.Cli.Tests;

/// <summary>Each refusal has status 2, names its cause, and leaves no file or folder behind.</summary>
public sealed class BadInputTests : IDisposable
{
    private const int Assets = 12;

    private readonly TempFolder _folder = new();
    private readonly Dataset _fleet = SmallFleet.Simulate(Assets);

    public BadInputTests() => _folder.Save(_fleet);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Lives_that_do_not_match_the_assets()
    {
        File.WriteAllLines(_folder["fleet-lives.csv"], _fleet.Assets.Skip(1).Select(asset => $"{asset.Life}"));
        AssertRefused("", "fleet-lives.csv", "11", "12");
    }

    [Theory]
    [InlineData("0")]
    [InlineData("-4")]
    public void A_life_of_zero_or_less(string life)
    {
        var lines = File.ReadAllLines(_folder["fleet-lives.csv"]);
        lines[7] = $"7,{life}";
        File.WriteAllLines(_folder["fleet-lives.csv"], lines);
        AssertRefused("", "7", "above zero");
    }

    [Fact]
    public void An_asset_with_no_frames()
    {
        var assets = new Queue<Asset>(_fleet.Assets.Select((asset, i) => i == 4 ? asset.FirstFrames(0) : asset));
        FleetFiles.Write(
            _folder["fleet"], new FleetShape(Assets, _fleet.Frames, _fleet.Rows, _fleet.Columns), assets.Dequeue);
        AssertRefused("", "asset 5", "no frames");
    }

    [Fact]
    public void More_folds_than_assets_become_fewer_with_a_note()
    {
        var sweep = _folder.Succeed($"sweep {SmallFleet.Data} --p1 1 --p2 1 --p3 1 --alphas 1 --folds 13 --out run");
        Assert.Contains("Used 12 folds, not 13", sweep.Error);
        Assert.Equal("fold12", new CsvRows(File.ReadAllText(_folder["run/cv_results.csv"])).Header[19]);
    }

    [Fact]
    public void An_unknown_head_or_setting()
    {
        AssertRefused("--heads age", "any of landmark, network, forest, but", "--plugin");
        AssertRefused("--tune network.depth=2", "no setting 'depth'", "signals, steps, noise");
    }

    [Fact]
    public void A_cut_off_file()
    {
        File.WriteAllBytes(_folder["fleet.npy"], File.ReadAllBytes(_folder["fleet.npy"])[..^1000]);
        AssertRefused("", "fleet.npy", "cut off");
    }

    [Fact]
    public void Assets_of_which_none_has_failed()
    {
        _folder.Save(_fleet.With(_fleet.Assets.Select(asset => asset with { Failed = false })));
        AssertRefused("--folds 3", "fail");
    }

    [Fact]
    public void Impossible_options_are_listed_together() =>
        AssertRefused("--folds 1 --alphas 2 --p2 0", "--folds", "--alphas", "--p2");

    [Theory]
    [InlineData("--threads 0", "--threads")]
    [InlineData("--detach", "--detach needs --cluster")]
    public void An_impossible_option(string options, string message) => AssertRefused(options, message);

    [Fact]
    public void An_output_folder_that_is_a_file() =>
        _folder.Refuse($"sweep {SmallFleet.Data} --out fleet.npy/run", "is a file");

    [Fact]
    public void Retraining_on_bad_input_makes_no_registry()
    {
        _folder.Refuse($"retrain {SmallFleet.Data} --select 1-2 --registry registry", "assets");
        Assert.False(Directory.Exists(_folder["registry"]));
    }

    private void AssertRefused(string options, params string[] phrases)
    {
        var before = Directory.GetFileSystemEntries(_folder.Root).Order();
        _folder.Refuse($"sweep {SmallFleet.Data} {options} --out results/run", phrases);
        Assert.Equal(before, Directory.GetFileSystemEntries(_folder.Root).Order());
    }
}
