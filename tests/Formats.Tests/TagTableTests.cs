using GridCV.Formats.Clocks;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Reading;
using GridCV.Formats.Tables;

namespace GridCV.Formats.Tests;

/// <summary>A historian's table has one reading of one sensor on each row.</summary>
public sealed class TagTableTests : IDisposable
{
    private const string Wide = "asset,time,temp,vib|a,1,20,5|a,2,21,|a,3,22,7|b,1,30,8";

    private readonly Files _files = new();

    [Theory]
    [InlineData(
        "asset,time,sensor,value|a,1,temp,20|a,1,vib,5|a,2,temp,21|a,3,vib,7|a,3,temp,22|b,1,temp,30|b,1,vib,8")]
    [InlineData(
        "Tag,Time,Value|a.temp,1,20|a.temp,2,21|a.temp,3,22|b.temp,1,30|a.vib,1,5|a.vib,2,I/O Timeout|"
            + "a.vib,3,7|b.vib,1,8")]
    [InlineData(
        "time,machine,tag,value,quality,unit|1,a,temp,20,Good,degC|2,a,temp,21,Good,degC|3,a,temp,22,Good,degC|" +
        "1,b,temp,30,Good,degC|1,a,vib,5,Good,mm/s|2,a,vib,0,Bad,mm/s|3,a,vib,7,Good,mm/s|1,b,vib,8,Good,mm/s")]
    public void It_gives_the_frames_of_the_wide_table(string text)
    {
        var wide = _files.Read(Wide).Dataset;
        var data = _files.Read(text).Dataset;
        Assert.Equal(Files.Shown(wide), Files.Shown(data));
        Assert.Equal(wide.Channels, data.Channels);
        Assert.Equal(Files.Shown(wide), Files.Shown(_files.Read(text, Files.For(wide)).Dataset));
        Assert.Equal(Files.Shown(wide), Files.Shown(_files.Read(Wide, Files.For(data)).Dataset));
    }

    [Fact]
    public void Sensors_with_their_own_rates_meet_on_the_grid_of_the_middle_one()
    {
        var rows = from sensor in new[]
        {
            (Name: "fast", Step: 5),
            (Name: "middle", Step: 10),
            (Name: "slow", Step: 20),
        }
                   from time in Enumerable.Range(1, 40 / sensor.Step).Select(i => i * sensor.Step)
                   select $"a,{time},{sensor.Name},{time}";
        Assert.Equal(
            "a 10:7.5,10,NaN 20:17.5,20,20 30:27.5,30,NaN 40:37.5,40,40",
            Files.Shown(_files.Read("asset,time,tag,value|" + string.Join('|', rows)).Dataset));
    }

    [Fact]
    public void Options_name_the_columns_and_pick_the_tags() => Assert.Equal(
        "a 1:6",
        Files.Shown(_files.Read(
            "asset,time,what,x|a,1,temp,5|a,1,vib,6",
            new ReadOptions { TagColumn = "what", ValueColumn = "x", Channels = "vib" }).Dataset));

    [Theory]
    [InlineData("asset,time,sensor,value|a,1,s7,5|a,2,s7,6|b,1,s8,7")]
    [InlineData("tag,time,value|a,1,5|a,2,6|b,1,7")]
    public void A_tag_for_each_machine_is_no_sensor(string text) =>
        Assert.Equal("a 1:5 2:6; b 1:7", Files.Shown(_files.Read(text).Dataset));

    [Theory]
    [InlineData("rising")]
    [InlineData("falling")]
    [InlineData("shuffled")]
    public void A_dense_table_is_reduced_without_keeping_its_times(string order)
    {
        int[] times = [.. Enumerable.Range(50, 5000).Where(time => time is < 2050 or >= 2350)];
        times = order == "falling" ? [.. times.Reverse()] : times;
        new Random(1).Shuffle(order == "shuffled" ? times : []);
        var path =
            _files.Text("dense.csv", "asset,time,x|" + string.Join('|', times.Select(time => $"a,{time},{time}")));
        using var inputs = new InputFiles(FileFormats.All, new ReadMonitor(null, CancellationToken.None));
        var context = new ReadContext(new ReadOptions { TimeStep = 100 }, inputs);
        var table = TableDetector.Find(context.Open(path), context)!;
        var scan = TableScan.Of([table], new TimeRules(), context, budget: 0);
        Assert.Equal(order == "shuffled", scan.Series.Single().IsComplete);

        var asset = TableReader.Read([table], context, timesKept: 0).Assets[0];
        int[] frames = [.. Enumerable.Range(1, 50).Except([21, 22, 23])];
        Assert.Equal(frames, asset.FrameNumbers.ToArray());
        Assert.Equal(frames.Select(frame => (100 * frame) - 0.5), asset.Values.ToArray());
    }

    public void Dispose() => _files.Dispose();
}
