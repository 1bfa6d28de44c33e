using System.Text.Json;

namespace GridCV.Formats.Tests;

/// <summary>Columns under unusual headers, tags that hold a machine's name, and a spreadsheet's dates.</summary>
public sealed class RoleTests : IDisposable
{
    private readonly Files _files = new();

    [Theory]
    [InlineData("wear_um coupon km")]
    [InlineData("km wear_um coupon")]
    [InlineData("coupon wear_um km")]
    [InlineData("wear_um km coupon")]
    [InlineData("wear_um coupon time")]
    public void The_assets_and_times_are_found_by_their_values(string header)
    {
        string Cell(string name, int row) => name switch
        {
            "wear_um" => $"{(row * row) + 0.5}",
            "coupon" => $"{7 + (row / 4)}",
            _ => $"{5 + (5 * (row % 4))}",
        };

        var names = header.Split(' ');
        var rows = Enumerable.Range(0, 8).Select(row => string.Join(',', names.Select(name => Cell(name, row))));
        var data = _files.Read(string.Join('|', rows.Prepend(string.Join(',', names)))).Dataset;
        Assert.Equal("7 5:0.5 10:1.5 15:4.5 20:9.5; 8 5:16.5 10:25.5 15:36.5 20:49.5", Files.Shown(data));
        Assert.Equal(["wear_um"], data.Channels);
    }

    [Fact]
    public void A_header_of_words_is_no_image_unless_the_user_says_so()
    {
        const string Text = "temp,vib,flow|20.5,1.5,3.5|21.5,1.25,3";
        Expect.Refused(() => _files.Read(Text), "temp, vib, flow", "--time-column", "--layout matrix");
        Assert.Equal(3, _files.Read(Text, new ReadOptions { Layout = DataLayout.Matrix }).Dataset.Columns);
        Assert.Equal(3, _files.Read("Zeile,Spalte 1,Spalte 2|20.5,1.5,3.5|21.5,1.25,3").Dataset.Columns);
    }

    [Fact]
    public void Readings_are_not_taken_for_the_names_of_assets() => Expect.Refused(
        () => _files.Read("temp,vib,time|" + string.Join('|', Enumerable.Range(1, 9).Select(i => $"{i}.5,2,{i}"))),
        "\"temp\" looks like readings",
        "--asset-column none");

    [Theory]
    [InlineData("{0}.{1}", "temp")]
    [InlineData("{1}_{0}", "temp")]
    [InlineData("north/{0}/{1}", "north/temp")]
    public void A_machines_name_is_left_out_of_its_tags(string form, string channel)
    {
        string Table(params string[] machines) => "time,asset,tag,value|" + string.Join(
            '|',
            from machine in machines
            from sensor in "temp vib".Split(' ')
            select $"1,{machine},{string.Format(null, form, machine.ToUpperInvariant(), sensor)},{sensor.Length}");

        var trained = _files.Read(Table("p1", "p10", "p2")).Dataset;
        Assert.Equal(("p1 1:4,3; p2 1:4,3; p10 1:4,3", channel), (Files.Shown(trained), trained.Channels![0]));
        Assert.Equal("p7 1:4,3", Files.Shown(_files.Read(Table("p7"), Files.For(trained)).Dataset));
    }

    [Fact]
    public void A_number_in_a_tag_that_machines_share_stays() => Assert.Equal(
        ["vib_1", "vib_2"],
        _files.Read("time,asset,tag,value|1,1,vib_1,5|1,1,vib_2,6|1,2,vib_1,7|1,2,vib_2,8").Dataset.Channels);

    [Fact]
    public void Machines_that_share_no_tag_are_refused() => Expect.Refused(
        () => _files.Read("time,asset,tag,value|1,a,TI101,5|1,a,PI101,6|1,b,TI201,7|1,c,TI301,8"),
        "no tag that two machines share");

    [Theory]
    [InlineData("time", "45322.25 45322.5 45323", "2024-01-31T06:00:00", "a 6:1 12:2 24:3")]
    [InlineData("Timestamp", "45322 45323 45325", "2024-01-31T00:00:00", "a 1:1 2:2 4:3")]
    [InlineData("Zeit", "45322.333333333 45322.375 45322.458333333", "2024-01-31T08:00:00", "a 1:1 2:2 4:3")]
    [InlineData("time (h)", "45322 45323 45325", null, "a 45322:1 45323:2 45325:3")]
    [InlineData("cycle", "45322 45323 45325", null, "a 45322:1 45323:2 45325:3")]
    [InlineData("time", "15000 30000 45000", null, "a 15000:1 30000:2 45000:3")]
    public void A_spreadsheets_days_are_dates_and_ages_are_not(string header, string times, string? first, string shown)
    {
        var rows = times.Split(' ').Select((time, i) => $"a,{time},{i + 1}");
        var fleet = _files.ReadFleet($"asset,{header},x|{string.Join('|', rows)}");
        Assert.Equal(shown, Files.Shown(fleet.ToDataset()));
        Assert.Equal(first, fleet.Calendar?.Format(fleet.Calendar.DateAt(0, fleet.Timeline.Interval)!.Value));
    }

    [Theory]
    [InlineData("""{"layout":0}""", "--layout table")]
    [InlineData("""{"assetColumn":"unit"}""", "--asset-column")]
    [InlineData("""{"timeColumn":"2"}""", "--time-column")]
    [InlineData("""{"hourMeter":"hours"}""", "--hour-meter")]
    [InlineData("""{"tagColumn":"tag"}""", "--tag-column")]
    public void An_option_of_tables_is_refused_for_frames(string json, string option)
    {
        var options = JsonSerializer.Deserialize<ReadOptions>(json, JsonSerializerOptions.Web);
        foreach (var data in new[] { _files.Npy("fleet/a/1.npy", "2, 1, 2", 1, 2, 3, 4), $"{_files.Root}/fleet" })
        {
            Expect.Refused(() => DatasetReader.Read(data, null, options), $"{option} is for a sensor table");
        }
    }

    [Fact]
    public void An_option_that_the_data_has_no_use_for_gets_a_notice()
    {
        var options = new ReadOptions { TimeStep = 2, Separator = ';', TimeUnit = TimeUnit.Days };
        var frames = DatasetReader.Read(_files.Npy("x.npy", "1, 2", 1, 2), null, options);
        Expect.Noticed(frames, "--time-unit has no effect");
        Expect.Noticed(frames, "--time-step has no effect");
        Expect.Noticed(frames, "--separator has no effect");
        options = new ReadOptions { Channels = "x", Axes = "rows", Variable = "y" };
        var table = _files.Read("asset,time,x|a,1,5", options);
        Expect.Noticed(table, "--axes has no effect");
        Expect.Noticed(table, "--var has no effect");
    }

    public void Dispose() => _files.Dispose();
}
