using GridCV.Engine;

namespace GridCV.Formats.Tests;

/// <summary>Lives as people save them give the clean file's result, or a message that names the cause.</summary>
public sealed class LivesTests : IDisposable
{
    private readonly Files _files = new();

    [Theory]
    [InlineData("asset,life|1,100.5|2,98|3,1250")]
    [InlineData("100.5|98|1250|")]
    [InlineData("100.5,98,1250")]
    [InlineData("0|100.5|98|1250")]
    [InlineData("100,5 98 1250")]
    [InlineData("100,5|98|1250")]
    [InlineData("100,50|98,00|1250,00")]
    [InlineData("Life|100,5|98,0|1.250,0")]
    [InlineData("Lives of the 3 rigs||hours|100.5 |98|1 250")]
    [InlineData("1,100.5|2,98|3,1250")]
    [InlineData("3 1250|1 100.5|2 98")]
    [InlineData("TTF;Unit|1250;003|100,5;1|98;2,0")]
    [InlineData("Report;;||\"ID\";\"Life (h)\";\"Site\"|1;100,5;x|;;|2;98;y|3;1.250;z|Total;1448,5;")]
    [InlineData(",life|0,100.5|1,98|2,1250")]
    [InlineData("Prüfstand\tLebensdauer|1\t100,5|2\t98|3\t1250")]
    [InlineData("# asset,life|1.000e+00,1.005e+02|2.000e+00,9.8e+01|3.000e+00,1.25e+03")]
    public void Lives_are_the_same_however_they_are_written(string text) =>
        Assert.Equal([100.5, 98, 1250], Read(text).Assets.Select(asset => asset.Life!.Value));

    [Theory]
    [InlineData("failed", "1 0 1")]
    [InlineData("Failed", "yes No YES")]
    [InlineData("event", "TRUE false True")]
    [InlineData("event", "T F T")]
    [InlineData("status", "F S F")]
    [InlineData("status", "failed running failed")]
    [InlineData("censored", "0 1.0 0")]
    [InlineData("Is Censored", "no yes no")]
    [InlineData("censored", "F T F")]
    public void The_second_asset_is_still_running(string header, string marks)
    {
        var rows = marks.Split(' ').Select((mark, i) => $"{i + 1},50,{mark}");
        Assert.Equal(
            [true, false, true],
            Read($"asset,life,{header}|{string.Join('|', rows)}").Assets.Select(asset => asset.Failed));
    }

    [Fact]
    public void Groups_are_one_whatever_their_letter_case() =>
        Assert.Equal(
            ["North", "North", null],
            Read("asset,life,group|1,5,North|2,6,NORTH |3,7,").Assets.Select(asset => asset.Group));

    [Theory]
    [InlineData("10|20", "2 lives", "3 assets")]
    [InlineData("asset,life|1,10|2,20", "no life for 1", ": 3")]
    [InlineData("asset,life|0,10|1,20|2,30", "name no asset in the data: 0")]
    [InlineData("asset,life|1,10|2,20|3,30|4,40", "name no asset in the data: 4")]
    [InlineData("asset,life|1,10|2,20|3,30|2,25", "asset 2 twice", "line 3", "line 5")]
    [InlineData("asset,life|1,10|2,0|3,-4", "line 3: asset 2 has a life of 0", "line 4: asset 3 has a life of -4")]
    [InlineData("asset,life|1,10|2,NA|3,inf", "asset 2 has no life", "asset 3 has a life of Infinity")]
    [InlineData("NA|10|20", "asset 1 has no life")]
    [InlineData("asset,life|1,10|2,long|3,4", "\"long\" on line 3")]
    [InlineData("asset,life|1,10,5|2,20,5|3,4,5", "decimal mark")]
    [InlineData("asset;life|1;1,234|2;987|3;1,050", "1,234", "--decimal")]
    [InlineData("1,234|987|1,050", "1,234", "--decimal")]
    [InlineData("asset,life,failed|1,10,1|2,20,2|3,30,1", "\"2\" on line 3")]
    [InlineData("asset,life,failed|1,10,1|2,20,|3,30,1", "line 3", "whether the asset failed")]
    [InlineData("asset,life,failed,censored|1,10,1,0|2,20,1,1|3,30,0,1", "line 3 as both")]
    [InlineData("unit,RUL|1,10|2,20|3,30", "--remaining")]
    [InlineData("a,b,c|1,10,1|2,20,1|3,30,0", "none is named life", "--lives-var")]
    [InlineData("10,1|20,0|30,1", "ambiguous", "life,failed")]
    [InlineData("401,95|402,80|403,77", "name no asset in the data: 401")]
    [InlineData("asset,life", "no lives")]
    public void Lives_that_cannot_be_trusted_are_refused(string text, params string[] words) =>
        Expect.Refused(() => Read(text), words);

    [Fact]
    public void Select_applies_to_the_lives()
    {
        Assert.Equal([20, 30], Read("10|20|30", new() { Select = "2-3" }).Assets.Select(asset => asset.Life!.Value));
        Expect.Refused(() => Read("20|30", new() { Select = "2-3" }), "--select applies to the lives");
    }

    [Fact]
    public void Remaining_lives_count_from_the_last_observed_frame() =>
        Assert.Equal(
            [25, 10, 27],
            Read("5|0|7", new() { Remaining = true, FrameInterval = 10 }).Assets.Select(asset => asset.Life!.Value));

    [Fact]
    public void A_last_row_without_readings_still_shows_the_asset_running()
    {
        var data =
            DatasetReader.Read(_files.Text("t.csv", "asset,time,x|a,10,1|a,20,|b,30,2|b,40,3"), DatasetReader.LastFrame)
                .Dataset;
        Assert.Equal([20, 40], data.Assets.Select(asset => asset.Life!.Value));
    }

    [Fact]
    public void Names_match_across_case_accents_and_extensions_and_a_whole_fleets_list_serves_a_part()
    {
        var table = _files.Text("t.csv", "asset,time,x|Ku\u0308hler,1,1|cell2,1,2");
        var result = DatasetReader.Read(table, _files.Text("l.csv", "file,life|cell2.csv,7|KÜHLER,8|cell9,9"));
        Assert.Equal(
            [("cell2", 7), ("Kühler", 8)], result.Dataset.Assets.Select(asset => (asset.Name, asset.Life!.Value)));
        Expect.Noticed(result, "left out: cell9");
    }

    public void Dispose() => _files.Dispose();

    /// <summary>Three assets of two frames, the second asset's last one missing.</summary>
    private Dataset Read(string lives, ReadOptions? options = null) =>
        DatasetReader.Read(
            _files.Npy("x.npy", "3, 2, 1, 1", 1, 2, 3, double.NaN, 5, 6), _files.Text("lives.csv", lives), options)
            .Dataset;
}
