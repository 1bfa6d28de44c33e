using GridCV.Engine;

namespace GridCV.Formats.Tests;

/// <summary>Columns get their roles from their values as well as from their names.</summary>
public sealed class ColumnTests : IDisposable
{
    private const string Expected = "7 1:0.5 2:0.3 3:0.9; 9 1:0.4 2:0.8 3:0.6";

    private readonly Files _files = new();

    [Theory]
    [InlineData("growth,unit,hours", "{x},{a},{t}")]
    [InlineData("sno.,id,year,temp", "{n},{a},{t},{x}")]
    [InlineData("id,pump_id,time,x", "{n},{a},{t},{x}")]
    [InlineData("id,station,time,x", "{n},{a},{t},{x}")]
    [InlineData("machine,time,x,unit", "{a},{t},{x},degC")]
    [InlineData("machine,T,when", "{a},{x},2024-01-0{t}")]
    [InlineData("Nummer,Pumpe,Zyklus,Wert", "{n},{a},{t},{x}", "4")]
    public void Row_numbers_units_and_readings_are_neither_assets_nor_times(
        string header, string row, string? channels = null)
    {
        double[] readings = [0.5, 0.3, 0.9, 0.4, 0.8, 0.6];
        var rows = readings.Select((x, i) => row.Replace("{n}", $"{i + 1}").Replace("{a}", i < 3 ? "7" : "9")
            .Replace("{t}", $"{(i % 3) + 1}").Replace("{x}", $"{x}"));
        Assert.Equal(
            Expected,
            Files.Shown(
                _files.Read($"{header}|{string.Join('|', rows)}", new ReadOptions { Channels = channels }).Dataset));
    }

    [Fact]
    public void Readings_alone_are_not_taken_as_an_asset_on_each_row() => Expect.Refused(
        () =>
            _files.Read(
                "temp,vib,flow|" + string.Join('|', Enumerable.Range(1, 9).Select(i => $"{i}.5,1.{i},3")),
                DatasetReader.LastFrame),
        "looks like readings");

    [Fact]
    public void Assets_that_count_up_under_one_time_are_assets() => Assert.Equal(
        ["1", "2", "3", "4"],
        _files.Read("id,time,x|1,5,1|2,5,2|3,5,3|4,5,4").Dataset.Assets.Select(asset => asset.Name));

    [Fact]
    public void A_reading_in_the_place_of_the_time_is_refused_until_the_rows_are_called_steps()
    {
        var text = "machine,temp,vib|"
            + string.Join('|', Enumerable.Range(1, 12).Select(i => $"a,{20.1 + (i * i % 13) + (i * 0.013)},{i}"));
        Expect.Refused(() => _files.Read(text, DatasetReader.LastFrame), "rise and fall", "--time-column none");
        var data = _files.Read(text, DatasetReader.LastFrame, new() { TimeColumn = "none" }).Dataset;
        Assert.Equal(("a 12", 2), (Files.Lives(data), data.Rows));
    }

    [Fact]
    public void A_file_per_asset_without_a_time_has_a_row_per_step_and_a_cameras_matrix_stays_one()
    {
        _files.Text("fleet/a.csv", "temp,vib|20.5,1|,|20.1,3|22.7,4");
        _files.Text("fleet/b.csv", "temp,vib|20,5|21,6");
        var data = DatasetReader.Read(Path.Combine(_files.Root, "fleet")).Dataset;
        Assert.Equal("a 1:20.5,1 3:20.1,3 4:22.7,4; b 1:20,5 2:21,6", Files.Shown(data));
        Assert.Equal("data 1:3.5,4 2:1.5,2", Files.Shown(_files.Read("vib,temp|4,3.5|2,1.5", Files.For(data)).Dataset));

        _files.Text("images/a.csv", "Col1,Col2|20.5,1|20.1,3|22.7,4");
        Assert.Null(DatasetReader.Read(Path.Combine(_files.Root, "images")).Dataset.Channels);
    }

    [Fact]
    public void A_clock_column_in_a_matrix_is_not_data() => Assert.Equal(
        "data 1:20.5,21.5,20.25,21,22.5,23",
        Files.Shown(_files.Read("1700000000,20.5,21.5|1700000060,20.25,21|1700000120,22.5,23").Dataset));

    [Fact]
    public void Lives_go_by_the_machine_and_not_by_a_row_key() => Assert.Equal(
        "1 20; 2 10", Files.Lives(_files.Read("asset,time,x|1,1,1|2,1,1", "id,pump_id,life|1,2,10|2,1,20").Dataset));

    [Theory]
    [InlineData("axial+,axial-", "AXIAL-,AXIAL+", "a 1:2,1")]
    [InlineData("vib 1.1,vib 11", "VIB_11,Vib_1_1", "a 1:2,1")]
    [InlineData("vib 1.1,vib 11", "vib 1.1,other", "lacks the model's channel vib 11")]
    [InlineData("vib x,vib_x", "vib x,other", "lacks the model's channel vib_x")]
    [InlineData("vib,temp", "vib,vib", "either may be meant")]
    public void A_channel_is_matched_loosely_only_if_the_match_is_unique(string trained, string given, string outcome)
    {
        var options = Files.For(_files.Read($"asset,time,{trained}|a,1,1,2").Dataset);
        Dataset Read() => _files.Read($"asset,time,{given}|a,1,1,2", options).Dataset;

        if (outcome.StartsWith("a ", StringComparison.Ordinal))
        {
            Assert.Equal(outcome, Files.Shown(Read()));
        }
        else
        {
            Expect.Refused(Read, outcome);
        }
    }

    [Theory]
    [InlineData("life", "equals the life")]
    [InlineData("hours", "the life in another unit")]
    [InlineData("left", "counts down the time left")]
    [InlineData("share", "share of the life")]
    [InlineData("mark", "marks the failure")]
    [InlineData("sensor", null)]
    public void A_channel_that_gives_the_answer_away_is_found_by_its_values(string kind, string? warning)
    {
        var random = new Random(1);
        var rows = from life in new[] { 20, 31, 25, 40, 28 }
                   from t in Enumerable.Range(1, life)
                   let value = kind switch
                   {
                       "life" => life,
                       "hours" => 24 * life,
                       "left" => Math.Min(life - t, 15),
                       "share" => (double)t / life,
                       "mark" => t == life ? 1 : 0,
                       _ => ((double)t / life) + (0.02 * random.NextDouble()),
                   }
                   select $"m{life},{t},{value:F5},{random.Next(1, 99)}";
        var notices = _files.Read("asset,time,q,x|" + string.Join('|', rows), DatasetReader.LastFrame).Notices;
        Assert.Equal(
            warning is null ? 0 : 1,
            notices.Count(notice => notice.Contains(warning ?? "channel q", StringComparison.Ordinal)));
    }

    [Fact]
    public void Codes_for_missing_readings_are_pointed_out_and_can_be_named()
    {
        const string Text = "asset,time,x,y|a,1,20,-1|a,2,-999,0|a,3,21,n/c|a,4,Bad Input,1";
        Expect.Refused(() => _files.Read(Text), "\"n/c\"", "--missing-value");
        var result = _files.Read(Text, new ReadOptions { MissingValues = "N/C" });
        Expect.Noticed(result, "-999 in x");
        Expect.Noticed(result, "Bad Input");
        Expect.NotNoticed(result, "-1 in");

        var trained = _files.Read(Text, new ReadOptions { MissingValues = "-999,n/c", KeepZeroFrames = true }).Dataset;
        Assert.Equal("a 1:20,-1 2:NaN,0 3:21,NaN 4:NaN,1", Files.Shown(trained));
        Assert.Equal(Files.Shown(trained), Files.Shown(_files.Read(Text, Files.For(trained)).Dataset));
    }

    [Theory]
    [InlineData("asset,time,x|a,1,5|a,1,5", "Remove the duplicate")]
    [InlineData("asset,time,what,x|a,1,temp,5|a,1,vib,6", "--tag-column")]
    [InlineData("asset,time,x|a,1,1|a,2,2|a,3,3|a,4,4|a,5,5|a,1,6|a,2,7|a,3,8", "each run between repairs")]
    [InlineData("asset,hours,x|a,1,1|a,2,2|a,2,3|a,3,4", "--hour-meter")]
    public void A_repeated_time_gets_advice_that_fits_its_cause(string text, string advice) =>
        Expect.Refused(() => _files.Read(text), "repeated row", advice);

    [Fact]
    public void An_asset_without_readings_has_its_age_for_a_model() => Assert.Equal(
        "a 1:5; z 2:NaN",
        Files.Shown(
            _files.Read("asset,time,x|a,1,5|z,1,|z,2,", Files.For(_files.Read("asset,time,x|a,1,5").Dataset)).Dataset));

    [Fact]
    public void Every_guess_is_listed_with_its_evidence_and_its_option()
    {
        var guesses = _files.Read("asset;time;x|a;13/01/2024;5|a;14/01/2024;6").Guesses;
        Assert.Superset(
            new HashSet<string> { "separator", "date-order", "time-column", "time-unit" },
            guesses.SelectMany(guess => guess.OptionKeys).ToHashSet());
        Assert.Equal(
            "no other order fits them all", guesses.Single(guess => guess.OptionKeys is ["date-order"]).Evidence);
    }

    public void Dispose() => _files.Dispose();
}
