using GridCV.Engine;

namespace GridCV.Formats.Tests;

/// <summary>Times as loggers write them land on the right frames, or are refused.</summary>
public sealed class ClockTests : IDisposable
{
    private const string Hourly = "a 1:1 2:2 3:3 4:4";

    private readonly Files _files = new();

    [Theory]
    [InlineData("22:00;23:00;00:00;01:00")]
    [InlineData("23/01/09 22:00;23/01/09 23:00;23/01/10 00:00;23/01/10 01:00")]
    [InlineData("23-01-09;23-01-10;23-01-11;23-01-12")]
    [InlineData("99.12.30;99.12.31;00.01.01;00.01.02")]
    [InlineData("09.01.23;10.01.23;11.01.23;12.01.23")]
    [InlineData("20230130;20230131;20230201;20230202")]
    [InlineData("2023013122;2023013123;2023020100;2023020101")]
    [InlineData("202301312200;202301312300;202302010000;202302010100")]
    [InlineData("20230131235958;20230131235959;20230201000000;20230201000001")]
    [InlineData("20230131T220000Z;20230131T230000Z;20230201_0000;20230201 010000")]
    [InlineData("2023-10-29 01:00;2023-10-29 02:00;2023-10-29 02:00;2023-10-29 03:00")]
    [InlineData("2023-11-05 00:00;2023-11-05 01:00;2023-11-05 01:00;2023-11-05 02:00")]
    [InlineData("2023-10-29 01:00 CEST;2023-10-29 02:00 CEST;2023-10-29 02:00 CET;2023-10-29 03:00 CET")]
    [InlineData("3/12/2023 12:00 AM EST;3/12/2023 1:00 AM EST;3/12/2023 3:00 AM EDT;3/12/2023 4:00 AM EDT", "month")]
    public void Four_evenly_spaced_times_are_four_frames(string times, string order = "") =>
        Assert.Equal(Hourly, Shown(times, new() { DateOrder = order is "" ? null : DateOrder.MonthFirst }));

    [Theory]
    [InlineData("Europe/Berlin", "2023-03-26 00:00;2023-03-26 01:00;2023-03-26 03:00;2023-03-26 04:00")]
    [InlineData("W. Europe Standard Time", "2023-10-29 01:00;2023-10-29 02:00;2023-10-29 02:00;2023-10-29 03:00")]
    [InlineData("America/Santiago", "2023-04-01 22:00;2023-04-01 23:00;2023-04-01 23:00;2023-04-02 00:00")]
    [InlineData("Asia/Shanghai", "2023-01-01 08:00 CST;2023-01-01T01:00Z;2023-01-01 10:00;2023-01-01 11:00 CST")]
    [InlineData("+05:30", "2023-01-01 05:30;2023-01-01T01:00Z;2023-01-01 07:30;2023-01-01 08:30")]
    public void A_zone_takes_out_the_change_of_the_clocks(string zone, string times) =>
        Assert.Equal(Hourly, Shown(times, new() { TimeZone = zone }));

    [Fact]
    public void The_repeated_hour_is_read_from_the_newest_row_down_as_well() => Assert.Equal(
        "a 30:6 60:5 90:4 120:3 150:2 180:1",
        Shown(
            "2023-10-29 03:00;2023-10-29 02:30;2023-10-29 02:00;2023-10-29 02:30;2023-10-29 02:00;2023-10-29 01:30",
            new() { TimeZone = "Europe/Berlin" }));

    [Theory]
    [InlineData("2023-03-26 01:00;2023-03-26 02:00", "Europe/Berlin", "clocks skipped", "line 3")]
    [InlineData("2023-03-26 01:00", "Mars/Olympus", "not a known zone")]
    [InlineData("2023-06-04 02:00;2023-06-04 02:00", null, "repeated row", "--time-zone")]
    [InlineData("00:10;23:50;00:00;23:40", null, "may pass midnight")]
    [InlineData("2023-01-01 08:00 XYZ;2023-01-01 09:00 XYZ", null, "where the time belongs")]
    public void Times_that_cannot_be_placed_are_refused(string times, string? zone, params string[] words) =>
        Expect.Refused(() => Read(times, new() { TimeZone = zone }), words);

    [Fact]
    public void Monthly_dates_on_the_first_are_not_taken_as_year_first() => Assert.Equal(
        14,
        Read(
            string.Join(
                ';',
                Enumerable.Range(0, 14)
                    .Select(i => $"01.{(i % 12) + 1:00}.{20 + (i / 12)}"))).Dataset.Assets[0].LastFrame);

    [Theory]
    [InlineData("2023-01-01;1970-01-01 00:00:07;2023-01-03;2023-01-04", "a 1:1 3:3 4:4")]
    [InlineData("1700000000;0;1700000002;1700000003", "a 1:1 3:3 4:4")]
    public void A_row_from_a_lost_clock_is_named_and_left_out(string times, string frames)
    {
        var result = Read(times);
        Assert.Equal(frames, Files.Shown(result.Dataset));
        Expect.Noticed(result, "line 3");
    }

    [Fact]
    public void A_mistyped_year_is_pointed_out() => Expect.Noticed(
        Read(string.Join(';', Enumerable.Range(1, 9).Select(day => $"{(day == 4 ? 2032 : 2023)}-01-0{day}"))),
        "2032-01-04");

    [Fact]
    public void Ages_follow_the_unit_in_the_header_of_the_lives()
    {
        const string Daily = "asset,date,x|a,2024-01-01,1|a,2024-01-02,2";
        var trained = _files.Read(Daily, "asset,Life (hours)|a,100").Dataset;
        Assert.Equal(("a 24:1 48:2", "a 100"), (Files.Shown(trained), Files.Lives(trained)));
        Assert.Equal("a 24:1 48:2", Files.Shown(_files.Read(Daily, Files.For(trained)).Dataset));
        Assert.Equal("a 96", Files.Lives(_files.Read(Daily, "asset,life_days|a,4", Files.For(trained)).Dataset));
        Assert.Equal("a 14", Files.Lives(_files.Read(Daily, "asset,Life [weeks]|a,2").Dataset));
        Assert.Equal("a 48", Files.Lives(_files.Read("asset,time (h),x|a,1,1", "asset,days_to_failure|a,2").Dataset));
    }

    [Theory]
    [InlineData("24;48;72", "2024-01-01;2024-01-02", "a 24:1 48:2")]
    [InlineData("2024-01-01;2024-01-02", "1673244000;1673330400", "a 1:1 2:2")]
    [InlineData("2024-01-01;2024-01-02", "1673244000000;1673416800000", "a 1:1 3:2")]
    [InlineData("50000000;100000000", "1250000000;1300000000", "a 1250000000:1 1300000000:2")]
    public void Times_of_another_kind_than_the_models_get_the_models_ages(
        string trained, string times, string frames) =>
        Assert.Equal(frames, Shown(times, Files.For(Read(trained).Dataset)));

    [Theory]
    [InlineData("5;10;15", "2024-01-01;2024-01-02", "--time-unit")]
    [InlineData("1;2;3", "1673244000;1673330400", "the model's unit")]
    public void Times_whose_unit_the_model_cannot_know_are_refused(string trained, string times, string words) =>
        Expect.Refused(() => Read(times, Files.For(Read(trained).Dataset)), words);

    [Fact]
    public void Rounding_puts_no_frame_after_the_life()
    {
        var options = new ReadOptions { TimeStep = 10 };
        Assert.Equal(
            "a 10:1 20:3", Files.Shown(_files.Read("asset,time,x|a,10,1|a,20,2|a,27,4", "28", options).Dataset));
        Assert.Equal("a 10:1 20:4", Files.Shown(_files.Read("asset,time,x|a,10,1|a,27,4", "28", options).Dataset));
    }

    [Fact]
    public void Advice_that_was_taken_is_not_given_again() => Assert.DoesNotContain(
        "--age-from-first-frame",
        Assert.Throws<InputException>(() => Read("1;2;3;5000000", new() { AgeFromFirstFrame = true })).Message,
        StringComparison.Ordinal);

    [Fact]
    public void Ages_turn_back_into_dates_in_the_datas_zone()
    {
        var calendar = _files.ReadFleet(
            "asset,time,x|a,2024-03-30 12:00,1|a,2024-03-30 13:00,2", new() { TimeZone = "Europe/Berlin" }).Calendar!;
        Assert.Equal("2024-03-30T13:00:00+01:00", calendar.Format(calendar.DateAt(0, 2)!.Value));
        Assert.Equal("2024-03-31T14:00:00+02:00", calendar.Format(calendar.DateAt(0, 26)!.Value));
    }

    public void Dispose() => _files.Dispose();

    private string Shown(string times, ReadOptions? options = null) => Files.Shown(Read(times, options).Dataset);

    /// <summary>One asset whose readings are 1, 2, 3...</summary>
    private ReadResult Read(string times, ReadOptions? options = null) => _files.Read(
        "asset,time,x|" + string.Join('|', times.Split(';').Select((time, i) => $"a,{time},{i + 1}")), options);
}
