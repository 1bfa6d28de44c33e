using GridCV.Engine.Simulation;

namespace GridCV.Cli.Tests;

public sealed class SimulateTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void NumPy_reads_the_simulated_values_in_their_places()
    {
        var python = Needs.Python("numpy");
        _folder.Succeed("simulate --out heat --assets 10 --size 7 --missing 0.3 --missing-pixels 0.1 --seed 3");
        var simulated = new HeatSimulation(10, 0.3, 7, 3, 0.1).Split().Test;
        var expected = simulated.Assets.SelectMany((asset, position) => asset.Values.ToArray()
            .Select((value, i) =>
                (Place: $"{position} {asset.FrameNumbers.Span[i / 49] - 1} {i % 49 / 7} {i % 7}", Value: value))
            .Where(entry => !double.IsNaN(entry.Value)));

        var read = Tool.Run(python, "-c", """
            import sys, numpy
            x = numpy.load(sys.argv[1])
            assert x.shape == (2, 15, 7, 7) and x.dtype == numpy.float32
            print("place,value")
            for place in numpy.argwhere(~numpy.isnan(x)):
                print(*place, end=f",{float(x[tuple(place)])!r}\n")
            """, _folder["heat/test.npy"]);

        Assert.True(read.ExitCode == 0, read.Error);
        var table = new CsvRows(read.Output);
        Assert.Equal(expected, table.Text("place").Zip(table.Numbers("value")));
    }

    [Fact]
    public void The_lives_are_split_80_to_20_and_only_training_assets_are_censored()
    {
        var result = _folder.Succeed("simulate --out heat --assets 50 --size 5 --censored 0.4");
        var train = new CsvRows(File.ReadAllText(_folder["heat/train-lives.csv"]));
        var test = new CsvRows(File.ReadAllText(_folder["heat/test-lives.csv"]));

        Assert.Equal(Enumerable.Range(1, 40).Select(number => $"{number}"), train.Text("asset"));
        Assert.Equal(Enumerable.Range(1, 10).Select(number => $"{number}"), test.Text("asset"));
        Assert.InRange(train.Numbers("failed").Average(), 0.4, 0.8);
        Assert.Equal(["asset", "life"], test.Header);
        Assert.Contains("--frame-interval 10", result.Error);
    }

    [Fact]
    public void An_impossible_simulation_writes_nothing()
    {
        _folder.Refuse("simulate --out heat --missing 90", "--missing");
        Assert.Empty(Directory.GetFileSystemEntries(_folder.Root));
    }
}
