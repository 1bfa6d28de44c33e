namespace GridCV.Formats.Tests;

/// <summary>A table's time t becomes the age t.</summary>
public sealed class TimeGridTests : IDisposable
{
    private readonly Files _files = new();

    [Theory]
    [InlineData("1 2 5", 1, "1:1 2:2 5:3")]
    [InlineData("0 1 2", 1, "0:1 1:2 2:3")]
    [InlineData("10 20 50", 10, "10:1 20:2 50:3")]
    [InlineData("5 15 25", 10, "5:1 15:2 25:3")]
    [InlineData("20 40 70", 10, "20:1 40:2 70:3")]
    [InlineData("0.1 0.2 0.3 0.7", 0.1, "0.1:1 0.2:2 0.3:3 0.7:4")]
    [InlineData("9.7 20.4 30.1 31.9 40.2 50.3 60.3", 10, "10:1 20:2 30:3.5 40:5 50:6 60:7")]
    [InlineData("1700000000 1700000060 1700000180", 60, "60:1 120:2 240:3")]
    [InlineData("2024-01-01T00:00 2024-01-01T06:00 2024-01-02T00:00", 6, "6:1 12:2 30:3")]
    public void Times_go_on_a_grid_of_their_own_step(string times, double interval, string frames)
    {
        var data = Read(times).Dataset;
        Assert.Equal((interval, $"a {frames}"), (data.FrameInterval, Files.Shown(data)));
    }

    [Fact]
    public void Irregular_times_are_announced() =>
        Expect.Noticed(Read("9.7 20.4 30.1 41.9"), "nearest point of a grid with steps of 11");

    [Fact]
    public void The_frame_interval_is_what_a_count_is_worth_or_else_the_step()
    {
        var options = new ReadOptions { FrameInterval = 10 };
        Assert.Equal("a 10:1 20:2 40:3", Files.Shown(Read("1 2 4", options).Dataset));
        Assert.Equal("a 10:1 20:2 40:3", Files.Shown(Read("10 20 40", options).Dataset));
        Assert.Equal("a 10:1 20:2 40:3", Files.Shown(Read("9.1 21.7 39.5", options).Dataset));
        Assert.Equal("a 10:1 20:2 40:3", Files.Shown(Read("2024-01-01 2024-01-02 2024-01-04", options).Dataset));
    }

    [Fact]
    public void The_step_the_unit_and_the_origin_can_be_set()
    {
        Assert.Equal("a 4:2 8:4", Files.Shown(Read("3 4 5 8", new() { TimeStep = 4 }).Dataset));
        Assert.Equal(
            "a 24:1 48:2", Files.Shown(Read("2024-01-01 2024-01-02", new() { TimeUnit = TimeUnit.Hours }).Dataset));
        Assert.Equal("a 1:1 2:2 4:3", Files.Shown(Read("501 502 504", new() { AgeFromFirstFrame = true }).Dataset));
    }

    [Fact]
    public void Averaging_gives_the_same_bits_in_any_row_order()
    {
        var options = new ReadOptions { TimeStep = 10 };
        var forward = _files.Read("asset,time,x|a,9,0.1|a,10,0.2|a,11,0.3", options).Dataset;
        Assert.Equal(forward.Hash, _files.Read("asset,time,x|a,11,0.3|a,10,0.2|a,9,0.1", options).Dataset.Hash);
    }

    [Theory]
    [InlineData("0 10 20", null, "20 40 61", "20:1 40:2 60:3")]
    [InlineData("1 2 3", 10.0, "2 4", "20:1 40:2")]
    [InlineData("1 2 3", null, "0 1 2", "1:2 2:3")]
    [InlineData("2024-01-01T00:00 2024-01-01T12:00", null, "2025-05-05 2025-05-06", "12:1 36:2")]
    [InlineData("13/01/2024 14/01/2024", null, "01/02/2025 03/02/2025", "1:1 3:2")]
    public void A_table_for_a_model_lands_on_the_models_grid(
        string trainedTimes, double? interval, string times, string frames)
    {
        var trained = Read(trainedTimes, new() { FrameInterval = interval }).Dataset;
        var data = Read(times, Files.For(trained)).Dataset;
        Assert.Equal((trained.Timeline, $"a {frames}"), (data.Timeline, Files.Shown(data)));
    }

    public void Dispose() => _files.Dispose();

    /// <summary>One asset whose readings are 1, 2, 3...</summary>
    private ReadResult Read(string times, ReadOptions? options = null) =>
        _files.Read(
            "asset,time,x|" + string.Join('|', times.Split(' ').Select((time, i) => $"a,{time},{i + 1}")), options);
}
