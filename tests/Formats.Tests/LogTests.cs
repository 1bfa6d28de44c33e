using GridCV.Engine;
using GridCV.Formats.Context;

namespace GridCV.Formats.Tests;

/// <summary>Lives come from logs, conditions, dates and hour meters.</summary>
public sealed class LogTests : IDisposable
{
    /// <summary>Two machines with a reading on each of the days 1 to 8 of January, which is the day's number.</summary>
    private static readonly string Daily = Table(1, 8);

    private readonly Files _files = new();

    [Fact]
    public void A_log_cuts_each_machine_into_runs()
    {
        var options =
            Logs("machine,date|a,2024-01-03|A,2024-01-06", "date,machine|2024-01-06,a|2024-01-05,b|2023-12-22,b");
        var result = _files.Read(Daily, options);
        Assert.Equal("a#1 3; a#2 3; a#3 2+; b#1 14+; b#2 3+", Files.Lives(result.Dataset));
        Assert.Equal(
            "a#1 1:1 2:2 3:3; a#2 1:4 2:5 3:6; a#3 1:7 2:8; b#1 10:1 11:2 12:3 13:4 14:5; b#2 1:6 2:7 3:8",
            Files.Shown(result.Dataset));
        Assert.Equal(["a", "a", "a", "b", "b"], result.Dataset.Assets.Select(asset => asset.Group));
        Assert.Equal(
            [
                (RunEnd.Failure, false),
                (RunEnd.Failure, true),
                (RunEnd.EndOfData, true),
                (RunEnd.Replacement, true),
                (RunEnd.EndOfData, true),
            ],
            _files.ReadFleet(Daily, options).Runs!.Select(run => (run.End, run.AgeIsKnown)));
        Expect.Noticed(result, "age is unknown for 1 run");
        Assert.Equal("b#1 14+; b#2 3+", Files.Lives(_files.Read(Daily, options with { Select = "2" }).Dataset));
    }

    [Fact]
    public void Events_that_end_no_run_are_counted_and_named()
    {
        var result = _files.Read(
            Daily,
            Logs(
                "machine,time|a,2024-01-03 06:00|a,2024-01-03 18:00|z,2024-01-02 00:00|b,2024-03-01 00:00|"
                + "b,2023-12-31 00:00"));
        Assert.Equal("a#1 3.25; a#2 4+; b#1 8+", Files.Lives(result.Dataset));
        Expect.Noticed(result, "1 row whose machine is not in the data: z");
        Expect.Noticed(result, "1 failure with no reading since the machine's previous event: a at 2024-01-03 18:00");
        Expect.Noticed(result, "1 logged event from after the end of the data");
        Expect.Noticed(result, "1 logged event from before the first reading");
    }

    [Fact]
    public void An_event_type_keeps_the_rows_that_hold_its_word() => Assert.Equal(
        "a#1 5; a#2 3+; b#1 8+",
        Files.Lives(
            _files.Read(
                Daily, Logs("id,date,what|a,2024-01-02,comp10|a,2024-01-05,worn Comp1") with { EventTypes = "comp1" })
                .Dataset));

    [Theory]
    [InlineData("machine,date|p,2024-01-03", "names none of the data's machines")]
    [InlineData("machine,time|a,3", "no column of dates")]
    [InlineData("machine,date|a,2024-01-03|a,2024-01-04|a,soon", "\"soon\" on line 4")]
    [InlineData("machine,date|a,03/01/2024", "--date-order")]
    public void A_log_that_does_not_fit_the_data_is_refused(string log, string words) =>
        Expect.Refused(() => _files.Read(Daily, Logs(log)), words);

    [Fact]
    public void Two_sources_of_lives_are_refused() => Expect.Refused(
        () => _files.Read(Daily, DatasetReader.LastFrame, Logs("machine,date|a,2024-01-03")), "--lives and --failures");

    [Fact]
    public void A_short_export_gets_each_machines_current_run_at_its_right_age()
    {
        var logs = Logs("machine,date|a,2024-01-03|b,2024-01-08");
        var options = Files.For(_files.Read(Daily, logs).Dataset, logs with { CurrentRunsOnly = true });
        Assert.Equal("a 4:7 5:8; b 1:NaN", Files.Shown(_files.Read(Table(7, 8), options).Dataset));
        Expect.Noticed(_files.Read(Daily, options with { Failures = null }), "no log is given");
    }

    [Fact]
    public void A_log_in_local_time_meets_data_in_UTC() => Assert.Equal(
        "a#1 2; a#2 1+",
        Files.Lives(_files.Read(
            "asset,time,x|a,2024-07-01T10:00Z,1|a,2024-07-01T11:00Z,2|a,2024-07-01T12:00Z,3",
            Logs("asset,time|a,2024-07-01 13:00") with { TimeZone = "Europe/Berlin" }).Dataset));

    [Theory]
    [InlineData("crack>=1.5", "a 2.5; b 3+", "a 1:1,0 2:1.25,0; b 1:1,0 2:1,0 3:1.25,1")]
    [InlineData("crack <= 1", "a 1; b 1", "a 1:1,0; b 1:1,0")]
    [InlineData("flag=1", "a 4+; b 3", "a 1:1 2:1.25 3:1.75 4:2; b 1:1 2:1 3:1.25")]
    public void An_asset_fails_when_a_condition_first_holds(string condition, string lives, string frames)
    {
        var data = _files.Read(
            "asset,time,crack,flag|a,4,2,0|a,1,1,0|a,3,1.75,0|a,2,1.25,0|b,1,1,0|b,2,1,0|b,3,1.25,1",
            new ReadOptions { FailWhen = condition }).Dataset;
        Assert.Equal((lives, frames), (Files.Lives(data), Files.Shown(data)));
    }

    [Fact]
    public void A_condition_may_name_a_word_and_must_be_well_formed()
    {
        const string Text = "asset,time,x,state|a,1,5,ok|a,2,6,Broken|b,1,5,ok";
        Assert.Equal(
            "a 2; b 1+", Files.Lives(_files.Read(Text, new ReadOptions { FailWhen = "state=broken" }).Dataset));
        Expect.Refused(() => _files.Read(Text, new ReadOptions { FailWhen = "x>5" }), "not a condition");
        Expect.Refused(() => _files.Read(Text, new ReadOptions { FailWhen = "y>=5" }), "no column \"y\"");
    }

    [Fact]
    public void Lives_may_be_dates()
    {
        const string Lives = "asset,installed,failed_on|a,2023-12-22,2024-01-09|b,2024-01-01,";
        var data = _files.Read(Table(1, 2), Lives).Dataset;
        Assert.Equal(("a 18; b 2+", "a 10:1 11:2; b 1:1 2:2"), (Files.Lives(data), Files.Shown(data)));
        Assert.Equal(
            "a 18; b 2+",
            Files.Lives(_files.Read(Table(1, 2), "asset,installed,failed_on|a,45282,45300|b,45292,").Dataset));
        Assert.Equal("a 432; b 5+", Files.Lives(_files.Read("asset,hours,x|a,5,1|b,5,1", Lives).Dataset));
        Expect.Refused(
            () => _files.Read(Daily, "asset,installed,failed_on|a,2024-01-05,|b,2024-01-01,"),
            "after its first reading");
    }

    [Fact]
    public void An_hour_meter_may_stand_still_and_be_reset()
    {
        const string Text = "asset,date,meter,x|a,2024-01-01,10,1|a,2024-01-02,20,2|a,2024-01-03,20,3|" +
            "a,2024-01-04,30,4|a,2024-01-05,10,5|a,2024-01-06,20,6";
        var result = _files.Read(Text, new ReadOptions { HourMeter = "meter" });
        Assert.Equal("a 10:1 20:2 30:4 40:5 50:6", Files.Shown(result.Dataset));
        Expect.Noticed(result, "line 4");
        var runs = _files.Read(Text, Logs("asset,date|a,2024-01-04") with { HourMeter = "meter" }).Dataset;
        Assert.Equal(("a#1 30; a#2 20+", "a#1 10:1 20:2 30:4; a#2 10:5 20:6"), (Files.Lives(runs), Files.Shown(runs)));
    }

    [Fact]
    public void Every_run_has_the_attributes_of_its_machine_and_its_age_from_the_installation()
    {
        var attributes = _files.Text("machines.csv", "machine;model;load;installed|A;M3;1,5;22.12.2023|z;M4;2;");
        var result = _files.Read(Daily, Logs("machine,date|a,2024-01-03") with { Attributes = attributes });
        Assert.Equal("a#1 12; a#2 5+; b#1 8+", Files.Lives(result.Dataset));
        Assert.Equal(
            ["load=1.5 model=m3", "load=1.5 model=m3", ""],
            result.Dataset.Assets.Select(
                asset => string.Join(' ', asset.Attributes.Select(fact => $"{fact.Key}={fact.Value}").Order())));
        Expect.Noticed(result, "no row for 1 machine, whose attributes are unknown: b");
    }

    [Fact]
    public void Attributes_may_be_all_text_and_serve_arrays_too()
    {
        var options =
            new ReadOptions { Attributes = _files.Text("machines.csv", "name;site|cell1;north yard|cell2;south") };
        _files.Npy("fleet/cell1.npy", "2, 1, 1", 1, 2);
        _files.Npy("fleet/cell2.npy", "2, 1, 1", 3, 4);
        Assert.Equal(
            ["north yard", "south"],
            DatasetReader.Read(
                Path.Combine(_files.Root, "fleet"),
                null,
                options).Dataset.Assets.Select(asset => asset.Attributes["site"].Category));
    }

    [Fact]
    public void Constant_text_is_a_category_and_changing_text_is_states()
    {
        string[] modes = ["on", "off", "standby"];
        var rows = from asset in "abcd"
                   from t in Enumerable.Range(0, 3)
                   select $"{asset},{t + 1},{(asset < 'c' ? "north" : "south")},{modes[t]},5";
        var trained = _files.Read("asset,time,site,mode,x|" + string.Join('|', rows)).Dataset;
        Assert.Equal(["mode=off", "mode=on", "mode=standby", "x"], trained.Channels);
        Assert.Equal(AttributeValue.Of("south"), trained.Assets[3].Attributes["site"]);

        var result = _files.Read("asset,time,x,mode,site|e,1,5,ON,east|e,2,6,purge,east", Files.For(trained));
        Assert.Equal("e 1:0,1,0,5 2:0,0,0,6", Files.Shown(result.Dataset));
        Assert.Equal(AttributeValue.Of("east"), result.Dataset.Assets[0].Attributes["site"]);
        Expect.Noticed(result, "not seen the state purge");
    }

    [Fact]
    public void The_drives_flag_gives_their_published_lives()
    {
        var data = Needs.PublicData("drives/train.csv");
        Assert.Equal(
            Files.Lives(DatasetReader.Read(data, Needs.PublicData("drives/train-lives.csv")).Dataset),
            Files.Lives(DatasetReader.Read(data, null, new() { FailWhen = "failure=1" }).Dataset));
    }

    public void Dispose() => _files.Dispose();

    private static string Table(int first, int last) => "machine,date,x|" + string.Join(
        '|',
        from machine in "ab"
        from day in Enumerable.Range(
            first, last - first + 1)
        select $"{machine},2024-01-0{day},{day}");

    private ReadOptions Logs(string failures, string? replacements = null) => new()
    {
        Failures = _files.Text("failures.csv", failures),
        Replacements = replacements is null ? null : _files.Text("replacements.csv", replacements),
    };
}
