namespace GridCV.Cli.Tests;

public sealed class InspectTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public InspectTests()
    {
        File.WriteAllText(_folder["rig.csv"], "unit;cycle;x;y\na;1;1,5;2\na;3;4;NA\na;4;NA;NA\nb;1;NA;NA\nc;2;5;6\n");
        File.WriteAllText(_folder["lives.csv"], "asset,life,censored\na,10,no\nb,30,yes\nc,20,no\n");
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void It_counts_what_was_read_even_when_a_sweep_would_refuse_it()
    {
        var result = _folder.Succeed("inspect rig.csv --lives lives.csv --json");
        var json = result.Json();

        string[] fields = ["assets", "frames", "rows", "columns", "observedFrames", "sum", "gaps", "missingValues"];
        Assert.Equal([3, 4, 2, 1, 3, 18.5, 2, 1], fields.Select(field => (double)json[field]!));
        Assert.Equal((20, 1), ((double)json["lives"]!["median"]!, (int)json["lives"]!["censored"]!));
        Assert.Contains("no frames: b", result.Error);
    }

    [Fact]
    public void It_draws_the_gaps()
    {
        var output = _folder.Succeed("inspect rig.csv --lives lives.csv --channels y,x").Output;
        var lines = output.ReplaceLineEndings("\n").Split('\n');

        Assert.Contains("Channels    y, x", lines);
        Assert.Equal(["a      10    #.#", "b      30+   (none)", "c      20    .#"], lines[^4..^1]);
    }
}
