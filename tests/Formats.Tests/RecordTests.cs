namespace GridCV.Formats.Tests;

/// <summary>Work orders, placeholders, quality codes and wrong readings, each with the right lives.</summary>
public sealed class RecordTests : IDisposable
{
    private const string Orders = "WONUM,ASSETNUM,WORKTYPE,STATUS,REPORTDATE,ACTFINISH"
        + "|7,a,CM,CLOSE,01/13/2024 02:00 PM,01/15/2024 02:00 PM"
        + "|8,a,PM,CLOSE,01/20/2024 02:00 PM,01/21/2024 02:00 PM"
        + "|9,b,CM,CAN,01/16/2024 02:00 PM,";

    private static readonly string Daily = "asset,time,x|" + string.Join(
        '|', "ab".SelectMany(name => Enumerable.Range(1, 30).Select(day => $"{name},2024-01-{day:00} 14:00,{day}")));

    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public void One_export_of_work_orders_serves_as_both_logs_and_the_model_remembers_how()
    {
        var path = _files.Text("orders.csv", Orders);
        var logs = new ReadOptions { Failures = path, Replacements = path };
        var read = _files.Read(Daily, logs with
        {
            FailuresWhere = ["worktype=CM,EM", "STATUS!=CAN"],
            ReplacementsWhere = ["WORKTYPE=pm"],
            LogTimeColumn = "REPORTDATE",
        });

        Assert.Equal("a#1 13; a#2 7+; a#3 10+; b#1 30+", Files.Lives(read.Dataset));
        Assert.Empty(read.Cautions);
        Assert.Equal(Files.Lives(read.Dataset), Files.Lives(_files.Read(Daily, Files.For(read.Dataset, logs)).Dataset));
        Expect.Refused(() => _files.Read(Daily, logs), "REPORTDATE, ACTFINISH", "--log-time-column");
        Expect.Refused(() => _files.Read(Daily, logs with { FailuresWhere = ["kind=CM"] }), "kind", "WORKTYPE");
        Expect.Refused(() => _files.Read(Daily, new ReadOptions { LogFrom = "2024-01-05" }), "--failures");
    }

    [Fact]
    public void SAPs_notifications_have_a_list_of_statuses_and_their_time_in_a_column_of_its_own()
    {
        var options = new ReadOptions
        {
            Failures = _files.Text(
                "iw28.csv",
                "Notification;Equipment;Created on;Malfunct. start;Time;System status"
                + "|1001;a;15.01.2024;13.01.2024;14:00:00;NOCO ORAS|1002;b;17.01.2024;16.01.2024;14:00:00;DLFL NOCO"),
        };
        Assert.Contains("System status", Assert.Single(_files.Read(Daily, options).Cautions));
        Assert.Equal(
            "a#1 13; a#2 17+; b#1 30+",
            Files.Lives(_files.Read(Daily, options with { FailuresWhere = ["System status!=DLFL"] }).Dataset));
    }

    [Theory]
    [InlineData(null, null, "a#1 10; a#2 15; a#3 5+; b#1 30+")]
    [InlineData("2024-01-12", null, "a#1 14; a#2 5+; b#1 19+")]
    [InlineData(null, "2024-01-20", "a#1 10; a#2 10+; b#1 20+")]
    [InlineData(null, "2024-02-09", "a#1 10; a#2 15; a#3 10; b#1 40+")]
    public void Nothing_outside_the_logs_span_counts_as_a_failure_or_as_survival(string? from, string? to, string lives)
    {
        var log = _files.Text("log.csv", "asset,date|a,2024-01-10|a,2024-01-25|a,2024-02-04");
        var read = _files.Read(Daily, new ReadOptions { Failures = log, LogFrom = from, LogTo = to });
        Assert.Equal(lives, Files.Lives(read.Dataset));
    }

    [Theory]
    [InlineData("a,30", "a#1 10+; b#1 10+")]
    [InlineData("a,11", "a#1 11; b#1 10+")]
    [InlineData("a,30|b,45", "a#1 30; b#1 45")]
    public void A_log_that_outlasts_the_readings_counts_only_if_it_ends_every_life(string log, string lives)
    {
        var rows = "ab".SelectMany(name => Enumerable.Range(1, 10).Select(time => $"{name},{time},{time}"));
        var options = new ReadOptions { Failures = _files.Text("log.csv", $"asset,time|{log}") };
        Assert.Equal(lives, Files.Lives(_files.Read($"asset,time,x|{string.Join('|', rows)}", options).Dataset));
    }

    [Fact]
    public void Merged_events_are_a_failure_at_the_earliest_time_even_if_it_was_booked_after_the_data()
    {
        var options = new ReadOptions
        {
            Failures = _files.Text("failures.csv", "asset,date|a,2024-01-12|a,2024-01-13|b,2024-02-02"),
            Replacements = _files.Text("replacements.csv", "asset,date|a,2024-01-10|b,2024-01-30"),
            MergeWithin = 3,
        };
        Assert.Equal("a#1 10; a#2 20+; b#1 30", Files.Lives(_files.Read(Daily, options).Dataset));
    }

    [Theory]
    [InlineData("1900-01-01", "9999-12-31")]
    [InlineData("1970-01-01", "2099-12-31")]
    [InlineData("1753-01-01", "0000-00-00")]
    public void A_placeholder_is_no_date(string unknown, string never)
    {
        var read = _files.Read(Daily, $"asset,installed,failed_on|a,{unknown},2024-01-30|b,2024-01-01,{never}");
        Assert.Equal("a 30; b 30+", Files.Lives(read.Dataset));
    }

    [Theory]
    [InlineData(9999, "where no other passes 14")]
    [InlineData(2, "go on long after")]
    [InlineData(15, null)]
    public void A_life_that_the_readings_do_not_bear_out_is_doubted(int life, string? warning)
    {
        int[] lengths = [10, 11, 12, 13, 14, 15];
        var rows = lengths.SelectMany(length => Enumerable.Range(1, length).Select(t => $"m{length},{t},{t * t % 7}"));
        var lives = lengths.Select(length => $"m{length},{(length == 15 ? life : length)}");
        var read = _files.Read($"asset,time,x|{string.Join('|', rows)}", $"asset,life|{string.Join('|', lives)}");
        Assert.Equal(warning is null ? 0 : 1, read.Cautions.Count);
        Assert.All(read.Cautions, caution => Assert.Matches($"{warning}.* m15", caution));
    }

    [Theory]
    [InlineData(1, 99)]
    [InlineData(7, 99)]
    [InlineData(7, 20.5)]
    public void One_wrong_reading_does_not_cross_a_threshold(int row, double wrong)
    {
        var rows = Enumerable.Range(1, 25).Select(time => $"a,{time},{(time == row ? wrong : time)}");
        var read = _files.Read($"asset,time,x|{string.Join('|', rows)}", new ReadOptions { FailWhen = "x>=20" });
        Assert.Equal("a 20", Files.Lives(read.Dataset));
        Expect.Noticed(read, "wrong reading");
    }

    [Fact]
    public void A_second_code_of_failure_is_warned_of_and_can_be_listed()
    {
        var rows = "abc".SelectMany((name, code) =>
            Enumerable.Range(1, 9).Select(time => $"{name},{time},{time},{(time == 9 ? code : 0)}"));
        var table = $"asset,time,x,failure|{string.Join('|', rows)}";
        ReadResult Read(string condition) => _files.Read(table, new ReadOptions { FailWhen = condition });
        Assert.Contains("failure=1,2", Assert.Single(Read("failure=1").Cautions));
        Assert.Equal("a 9+; b 9; c 9", Files.Lives(Read("failure=1,2").Dataset));
    }

    [Theory]
    [InlineData("10 20 30 0 50 60 70", 70)]
    [InlineData("10 20 30 400 50 60 70", 70)]
    [InlineData("10 20 30 40 0 0 70 80", 80)]
    [InlineData("900 20 30 40 50 60", 60)]
    [InlineData("10 20 30 40 50 600", 50)]
    [InlineData("10 20 30 40 0 10 20", 60)]
    [InlineData("10 20 30 40 50 10", 60)]
    public void A_wrong_reading_of_an_hour_meter_is_told_from_a_reset(string readings, double life)
    {
        var rows = readings.Split(' ').Select((hours, day) => $"a,2024-01-{day + 1:00},{hours},{day}");
        var read = _files.Read(
            $"asset,date,meter,x|{string.Join('|', rows)}", DatasetReader.LastFrame, new() { HourMeter = "meter" });
        Assert.Equal(life, read.Dataset.Assets[0].Life);
    }

    [Theory]
    [InlineData("quality", "192", "24", null, true)]
    [InlineData("quality", "Good", "Comm Failure", null, true)]
    [InlineData("status", "0", "2150694912", null, true)]
    [InlineData("status", "0", "2", null, false)]
    [InlineData("status", "0", "2", "0", true)]
    [InlineData("status", "OK", "Alarm", null, false)]
    public void A_reading_of_bad_quality_is_missing_or_its_code_is_warned_of(
        string header, string good, string bad, string? option, bool isUnderstood)
    {
        var rows = from time in Enumerable.Range(1, 4)
                   from tag in new[] { "m1.temp.PV", "m1.flow.PV" }
                   select time == 2 && tag.Contains("temp") ? $"{time},{tag},253,{bad}" : $"{time},{tag},{time},{good}";
        var read = _files.Read(
            $"time,tag,value,{header}|{string.Join('|', rows)}", new ReadOptions { GoodQuality = option });

        Assert.Equal(["temp.PV", "flow.PV"], read.Dataset.Channels);
        Assert.Equal(isUnderstood ? double.NaN : 253, Assert.Single(read.Dataset.Assets).Values.Span[2]);
        Assert.Equal(isUnderstood ? 0 : 1, read.Cautions.Count(caution => caution.Contains("--good-quality")));
    }
}
