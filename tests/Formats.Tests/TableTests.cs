using System.Text;

namespace GridCV.Formats.Tests;

/// <summary>
/// Sensor tables as people save them give the clean file's result, or a message that names the cause.
/// </summary>
public sealed class TableTests : IDisposable
{
    private const string Clean = "asset,time,temp,speed|a,1,20.5,1500|a,2,21.25,|b,1,-3.5,990|b,2,19,1250";
    private const string Expected = "a 1:20.5,1500 2:21.25,NaN; b 1:-3.5,990 2:19,1250";

    private readonly Files _files = new();

    [Theory]
    [InlineData(Clean)]
    [InlineData("a,1,20.5,1500|a,2,21.25,|b,1,-3.5,990|b,2,19,1250")]
    [InlineData("asset,time,temp,speed|b,2,19,1250|a,2,21.25,NA|b,1,-3.5,990|a,1,20.5,1500|")]
    [InlineData("Unit;Cycle;temp;speed\r\na;1;20,5;1500\r\na;2;21,25;NaN\r\nb;1;-3,5;990\r\nb;2;19;1250\r\n")]
    [InlineData("ID\tT\ttemp\tspeed\ra\t1\t20.5\t1500\ra\t2\t21.25\t\rb\t1\t-3.5\t990\rb\t2\t19\t1250")]
    [InlineData("  a  1  20,5 1500 |a 2 21,25 nan|b\t1 \t-3,5 990|b 2 19 1250")]
    [InlineData("sep=~|asset~time~temp~speed|a~1~20.5~1500|a~2~21.25~|b~1~-3.5~990|b~2~19~1250")]
    [InlineData(
        "\"asset\",\"time\",\"temp\",\"speed\"|\"a\",\"1\",\"20,5\",\"1.500\"|a,2,\"21,25\",\"\"|" +
        "b,1,\"-3,5\",990|b,2,19,1.250")]
    [InlineData("asset,time,temp,speed|a,1,20.5,\"1,500\"|a,2,21.25,#N/A|b,1,\u22123.5,9.9e2|b,2,+19,1 250")]
    [InlineData(
        "Fleet 7,,,|Exported:,2024-03-01,,||ASSET ID,Time (h),temp,speed|-,[h],[C],[rpm]|a,1,20.5,1500|" +
        ",,,||a,2,21.25,|b,1,-3.5,990|b,2,19,1250")]
    [InlineData("Run 5 of the rig|a 1 20.5 1500|a 2 21.25 NA|b 1 -3.5 990|b 2 19 1250")]
    [InlineData("# asset time temp speed|a 1 20.5 1500|# restarted at 5|a 2 21.25 NA|b 1 -3.5 990|b 2 19 1250")]
    [InlineData(
        "asset,time,temp,speed,|a,1,20.5,1500,|a,2,21.25,,|asset,time,temp,speed,|b,1,-3.5,990,|" +
        "b,2,19,1250,|Total,6,57,3740,")]
    [InlineData(",asset,time,temp,speed|0,a,1.0,20.5,1500|1,a,2.0,21.25,|2,b,1.0,-3.5,990|3,b,2.0,19,1250")]
    [InlineData("0,1,2,3|a,1,20.5,1500|a,2,21.25,|b,1,-3.5,990|b,2,19,1250")]
    [InlineData(
        "\"asset\" \"time\" \"temp\" \"speed\"|\"1\" a 1 20.5 1500|\"2\" a 2 21.25 NA|" +
        "\"3\" b 1 -3.5 990|\"4\" b 2 19 1250")]
    [InlineData(
        "temp,note,speed,cycle,engine|20.5,\"cold,|wet\",1500,1,a|21.25,,,2,a|-3.5,6\" pipe,990,1,b|19,,1250,2,b")]
    [InlineData("Pumpe;Stunden;T;motor|a;1;20,5;1500|a;2;21,25;|b;1;-3,5;990|b;2;19;1250")]
    [InlineData(
        "asset,date,temp,speed|a,2024-02-29,20.5,1500|a,2024-03-01,21.25,|b,2023-12-31,-3.5,990|b,2024-01-01,19,1250")]
    [InlineData("asset,date,temp,speed|a,1/31/24,20.5,1500|a,2/1/24,21.25,|b,2/1/24,-3.5,990|b,2/2/24,19,1250")]
    [InlineData(
        "asset;date;temp;speed|a;01.02.2024;20,5;1500|a;02.02.2024;21,25;|b;3 Feb 2024;-3,5;990|b;Feb 4, 2024;19;1250")]
    [InlineData("asset,date,temp,speed|a,45322,20.5,1500|a,45323,21.25,|b,20240131,-3.5,990|b,20240201,19,1250")]
    [InlineData(
        "asset,time,temp,speed|a,2024-03-31T01:30+01:00,20.5,1500|a,2024-03-31T03:30+02:00,21.25,|" +
        "b,11:00 AM,-3.5,990|b,12:00 PM,19,1250")]
    [InlineData(
        "a 2024-01-01 23:00:00 20.5 1500|a 2024-01-02 00:00:00 21.25 NA|b 2024-01-01 07:00 -3.5 990|" +
        "b 2024-01-01 08:00 19 1250")]
    public void A_table_gives_the_same_streams_however_it_is_written(string text) =>
        Assert.Equal(Expected, Files.Shown(_files.Read(text).Dataset));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void Any_usual_encoding_is_recognised(string name, bool marked)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        var text = "asset,time,°C,€\nKühler,1,2,3\nKühler,2,4,5\n";
        var data = DatasetReader.Read(
            _files.Bytes("data.csv", [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)])).Dataset;
        Assert.Equal("Kühler 1:2,3 2:4,5", Files.Shown(data));
        Assert.Equal(["°C", "€"], data.Channels);
    }

    [Fact]
    public void Another_code_page_can_be_named()
    {
        var path = _files.Bytes(
            "data.csv",
            CodePagesEncodingProvider.Instance.GetEncoding("shift_jis")!.GetBytes("asset,time,x\n軸受,1,2\n"));
        Expect.Noticed(DatasetReader.Read(path), "--encoding");
        Assert.Equal("軸受", DatasetReader.Read(path, null, new() { Encoding = "shift_jis" }).Dataset.Assets[0].Name);
    }

    [Theory]
    [InlineData("asset,time,x|a,1,5|b,1,6|a,1.0,7", "repeated", "line 2", "line 4")]
    [InlineData("1 1 5.5|1 2 6.5|1 2 7.5|1 3 8.5|2 1 5.5|2 2 5.5", "repeated", "line 2", "line 3")]
    [InlineData("asset,time,x|a,1,5|a,2,hot", "\"hot\"", "line 3, column 3")]
    [InlineData("asset,time,x|a,1,5|a,,6", "line 3", "time")]
    [InlineData("asset,time,x|a,1,5|,2,6", "no asset on line 3")]
    [InlineData("asset,time,x,y|a,1,5,6|a,2,5", "line 3", "cut off")]
    [InlineData("asset,time,x|a,1,5,5|a,2,6,5", "line 2", "decimal mark")]
    [InlineData("asset,time,x|a,1,\"5|a,2,6", "quote", "line 2")]
    [InlineData("asset;time;x|a;1;1,234|a;2;987", "1,234", "--decimal")]
    [InlineData("asset;time;x|a;1;1.234|a;2;987", "1.234", "--decimal")]
    [InlineData("asset,date,x|a,01/02/2024,5|a,02/02/2024,6", "01/02/2024", "--date-order")]
    [InlineData("asset,date,x|a,13/02/2024,5|a,02/13/2024,6", "day first")]
    [InlineData("asset,time,x|a,-1,5|a,0,6", "negative", "--age-from-first-frame")]
    [InlineData("asset,time,x|a,1,5|a,2,5|a,5000000,6", "--time-step")]
    [InlineData("asset,time,x,x|a,1,5,6", "\"x\" twice")]
    [InlineData("asset,time,x", "no rows")]
    public void A_table_that_cannot_be_trusted_is_refused(string text, params string[] words) =>
        Expect.Refused(() => _files.Read(text), words);

    [Fact]
    public void Options_settle_what_is_ambiguous()
    {
        string Shown(string text, ReadOptions options) => Files.Shown(_files.Read(text, options).Dataset);

        Assert.Equal("a 1:1234", Shown("asset;time;x|a;1;1,234", new() { DecimalMark = DecimalMark.Point }));
        Assert.Equal("a 1:1.234", Shown("asset;time;x|a;1;1,234", new() { DecimalMark = DecimalMark.Comma }));
        const string Dated = "asset,date,x|a,01/02/2024,5|a,02/02/2024,6";
        Assert.Equal("a 1:5 2:6", Shown(Dated, new() { DateOrder = DateOrder.DayFirst }));
        Assert.Equal("a 31:5 62:6", Shown(Dated, new() { DateOrder = DateOrder.MonthFirst }));
        Assert.Equal("7 1:5 2:6", Shown("x,when,who|5,1,7|6,2,7", new() { AssetColumn = "who", TimeColumn = "2" }));
    }

    [Theory]
    [InlineData("3-4", "temp,speed")]
    [InlineData("SPEED,3", "speed,temp")]
    [InlineData("temp-speed", "temp,speed")]
    public void Channels_are_picked_by_position_or_name(string list, string names) =>
        Assert.Equal(names.Split(','), _files.Read(Clean, new() { Channels = list }).Dataset.Channels);

    [Theory]
    [InlineData("3-9", "no column \"9\"")]
    [InlineData("load", "no column \"load\"")]
    [InlineData("1-4", "has the asset in column 1")]
    public void Impossible_channels_are_refused(string list, string words) =>
        Expect.Refused(() => _files.Read(Clean, new() { Channels = list }), words);

    [Fact]
    public void Numbers_as_names_are_sorted_and_lose_their_spelling() =>
        Assert.Equal("2 1:6 2:7; 10 1:5", Files.Shown(_files.Read("unit,cycle,x|1.0e+01,1,5|2.0,1,6|2,2,7").Dataset));

    [Fact]
    public void Names_that_look_like_formulas_are_names() =>
        Assert.Equal("=1+1 1:6; =SUM(A1) 1:5", Files.Shown(_files.Read("asset,time,x|=SUM(A1),1,5|=1+1,1,6").Dataset));

    [Fact]
    public void Infinities_are_missing_values()
    {
        var result = _files.Read("asset,time,x,y|a,1,inf,2|a,2,-Infinity,1e999");
        Assert.Equal("a 1:NaN,2", Files.Shown(result.Dataset));
        Expect.Noticed(result, "3 infinite values");
    }

    [Fact]
    public void A_folder_may_hold_a_table_per_asset()
    {
        _files.Text("fleet/a.csv", "time,temp,speed|1,20.5,1500|2,21.25,");
        _files.Text("fleet/b.csv", "Speed;Time;Temp|990;1;-3,5|1250;2;19");
        Assert.Equal(Expected, Files.Shown(DatasetReader.Read(Path.Combine(_files.Root, "fleet")).Dataset));
    }

    [Fact]
    public void A_table_may_be_saved_as_an_array() => Assert.Equal(
        "1 1:5 2:6; 2 1:7",
        Files.Shown(
            DatasetReader.Read(_files.Npy("t.npy", "3, 3", 1, 1, 5, 1, 2, 6, 2, 1, 7), null, new() { Channels = "3" })
                .Dataset));

    public void Dispose() => _files.Dispose();
}
