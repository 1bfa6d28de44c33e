using System.Text.Json;
using GridCV.Engine;

namespace GridCV.Formats.Tests;

/// <summary>The options on arrays, and what a model remembers of them.</summary>
public sealed class OptionTests : IDisposable
{
    private const double NaN = double.NaN;

    private readonly Files _files = new();

    [Theory]
    [InlineData("assets,frames,rows", new[] { 1, NaN, 0, 0, NaN, NaN, double.PositiveInfinity, 2 })]
    [InlineData("assets,rows,frames", new[] { 1, 0, NaN, double.NegativeInfinity, NaN, 0, NaN, 2 })]
    public void Frames_of_zeros_or_NaN_are_missing_and_infinities_too(string axes, double[] values)
    {
        var path = _files.Npy("x.npy", axes.EndsWith("rows", StringComparison.Ordinal) ? "1, 4, 2" : "1, 2, 4", values);
        var result = DatasetReader.Read(path, null, new() { Axes = axes });
        Assert.Equal("1 1:1,NaN 4:NaN,2", Files.Shown(result.Dataset));
        Expect.Noticed(result, "1 frame of all zeros");
        Expect.Noticed(result, "1 infinite value");
        var kept = DatasetReader.Read(path, null, new() { Axes = axes, KeepZeroFrames = true });
        Assert.Equal("1 1:1,NaN 2:0,0 4:NaN,2", Files.Shown(kept.Dataset));
    }

    [Fact]
    public void A_bin_is_the_mean_of_its_observed_pixels()
    {
        var path =
            _files.Npy("x.npy", "2, 2, 4", 1, NaN, NaN, NaN, 2, 6, NaN, NaN, NaN, NaN, NaN, 9, NaN, NaN, NaN, NaN);
        Assert.Equal("1 1:3,NaN 2:NaN,9", Files.Shown(DatasetReader.Read(path, null, new() { Bin = "2" }).Dataset));
        Assert.Equal(
            "1 1:3", Files.Shown(DatasetReader.Read(path, null, new() { Bin = "2", Crop = "1-2,1-2" }).Dataset));
    }

    [Theory]
    [InlineData("""{"select":"0-1"}""", "--select 0-1")]
    [InlineData("""{"select":"2-2000000000"}""", "asset 2000000000", "2 assets")]
    [InlineData("""{"axes":"assets,frames,rows,rows"}""", "twice")]
    [InlineData("""{"axes":"assets,depth"}""", "\"depth\"")]
    [InlineData("""{"axes":"rows,columns"}""", "2 x 1 x 2 x 2", "--axes")]
    [InlineData("""{"crop":"1-2"}""", "--crop 1-2")]
    [InlineData("""{"crop":"1-3,1-2"}""", "row 3", "2 x 2")]
    [InlineData("""{"bin":"0"}""", "--bin 0")]
    [InlineData("""{"bin":"3"}""", "larger than the frames")]
    [InlineData("""{"frameInterval":0}""", "--frame-interval")]
    [InlineData("""{"channels":"1-2"}""", "--channels", "table")]
    [InlineData("""{"remaining":true}""", "--remaining needs --lives")]
    public void Impossible_options_are_refused(string json, params string[] words)
    {
        var options = JsonSerializer.Deserialize<ReadOptions>(json, JsonSerializerOptions.Web);
        Expect.Refused(
            () => DatasetReader.Read(_files.Npy("x.npy", "2, 1, 2, 2", 1, 2, 3, 4, 5, 6, 7, 8), null, options), words);
    }

    [Fact]
    public void A_saved_model_reads_new_data_as_its_own_was_read()
    {
        var random = new Random(1);
        var frames =
            _files.Npy("x.npy", "3, 12, 4, 6", [.. Enumerable.Range(0, 3 * 12 * 24).Select(_ => random.NextDouble())]);
        var options = new ReadOptions
        {
            Axes = "frames,assets,rows,columns",
            Crop = "1-4,3-6",
            Bin = "2",
            FrameInterval = 5,
        };
        var trained =
            DatasetReader.Read(frames, _files.Text("lives.txt", string.Join('|', Enumerable.Range(20, 12))), options)
                .Dataset;
        using var saved = new MemoryStream();
        var candidate = new Candidate(1, new Ranks(1, 1, 1), LifeLaw.Normal);
        Model.Fit(trained, candidate, cancellationToken: TestContext.Current.CancellationToken).Save(saved);
        saved.Position = 0;
        var forModel = new ReadOptions().For(Model.Load(saved));

        Assert.Equal(Files.Shown(trained), Files.Shown(DatasetReader.Read(frames, null, forModel).Dataset));
        Expect.Refused(
            () => DatasetReader.Read(_files.Npy("y.npy", "1, 1, 4, 7", new double[28]), null, forModel),
            "4 x 7",
            "4 x 6");
    }

    [Theory]
    [InlineData("unit,cycle,x,y,z|a,1,1,2,3", "y,z", "Z,extra,cycle,unit,y|3,9,1,b,2")]
    [InlineData("unit,cycle,x,y,z|a,1,1,2,3", "y,z", "b,1,1,2,3")]
    [InlineData("a,1,1,2,3", "4-5", "b 1 1 2 3")]
    [InlineData("a,1,1,2,3", "4-5", "unit,cycle,x,y,z|b,1,1,2,3")]
    public void A_table_for_a_model_gives_the_models_channels(string training, string channels, string text)
    {
        var trained = _files.Read(training, new() { Channels = channels }).Dataset;
        var data = _files.Read(text, Files.For(trained)).Dataset;
        Assert.Equal(trained.Channels, data.Channels);
        Assert.Equal("b 1:2,3", Files.Shown(data));
    }

    [Theory]
    [InlineData("unit,cycle,x,w|b,1,1,2", "channel y", "2 x 1", "1 x 1")]
    [InlineData("b,1,9,1,2", "5 columns", "table of 4")]
    public void A_table_without_the_models_channels_is_refused(string text, params string[] words)
    {
        var options = Files.For(_files.Read("unit,cycle,x,y|a,1,1,2").Dataset);
        Expect.Refused(() => _files.Read(text, options), words);
    }

    public void Dispose() => _files.Dispose();
}
