using GridCV.Formats.Context;

namespace GridCV.Formats.Tests;

/// <summary>Folders as they come from a camera's card: times in the files, and assets in the names.</summary>
public sealed class CardTests : IDisposable
{
    private static readonly DateTime Start = new(2024, 3, 1, 9, 30, 0);

    private readonly Files _files = new();

    [Fact]
    public void Frames_take_their_times_from_their_files()
    {
        // The camera's count starts again after 9999, a round is missed, and one shot is repeated.
        Shoot("pump/FLIR9998.jpg", 0, 21);
        Shoot("pump/FLIR0001.jpg", 7.1, 22);
        Shoot("pump/FLIR0004.jpg", 20.9, 99);
        Shoot("pump/FLIR0005.jpg", 20.901, 24);
        Shoot("fan/FLIR0002.jpg", 7.2, 31);
        Shoot("fan/FLIR0003.jpg", 14.1, 32);
        _files.Bytes("fan/FLIR0006.jpg", Flir.Picture());

        var fleet = Read();
        var notices = DatasetReader.Read(_files.Root).Notices;

        Assert.Equal("fan 7:31 14:32; pump 7:21 14:22 28:24", Shown(fleet));
        Assert.Equal(TimeUnit.Days, fleet.Unit);
        Assert.Equal(Start, fleet.Calendar!.DateAt(1, 7)!.Value.DateTime);
        Assert.Contains(notices, notice => notice.Contains("Left out 1 frame"));
        Assert.Contains(notices, notice => notice.Contains("as not data: fan") && notice.Contains("FLIR0006.jpg"));
        var inHours = Read(new() { TimeUnit = TimeUnit.Hours, FrameInterval = 84, TimeZone = "Europe/Berlin" });
        Assert.Equal("fan 84:31 252:32; pump 84:21 252:22 588:24", Shown(inHours));
        Assert.Equal(Start.AddHours(-1), inHours.Calendar!.DateAt(1, 84)!.Value.UtcDateTime);
    }

    [Fact]
    public void Uneven_rounds_get_a_grid_that_keeps_them_apart_and_a_model_keeps_its_own()
    {
        double[] days = [0, 8, 10, 18, 26];
        Array.ForEach(days, day => Shoot($"a/pump/IR_{day + 100}.jpg", day, 20 + day));
        Shoot("b/fan/IR_0900.jpg", 100, 40);
        Shoot("b/fan/IR_0901.jpg", 112, 41);
        _files.Bytes("c/fan/IR_0902.jpg", new Flir(1, 42).Jpeg());

        var trained = Read(folder: "a");

        Assert.Equal("pump 2:20 10:28 12:30 20:38 28:46", Shown(trained));
        Assert.Equal("fan 2:40 14:41", Shown(Read(Files.For(trained.ToDataset()), "b")));
        Expect.Refused(() => Read(Files.For(trained.ToDataset()), "c"), "IR_0902.jpg holds no time");
    }

    [Theory]
    [InlineData("frame1", "frame2", "1,2")]
    [InlineData("IMG_0457", "IMG_0470", "3,6")]
    [InlineData("before", "after", "3,6")]
    public void Photographs_go_by_their_times_unless_their_names_count_the_frames(string one, string two, string ages)
    {
        _files.Bytes($"pump/{one}.jpg", Flir.Picture(Flir.Exif(Start)));
        _files.Bytes($"pump/{two}.jpg", Flir.Picture(Flir.Exif(Start.AddDays(3))));

        var fleet = Read();

        Assert.Equal(ages, string.Join(',', fleet.Assets[0].FrameNumbers.ToArray().Select(fleet.Timeline.TimeOf)));
    }

    [Fact]
    public void A_date_in_a_radiometric_files_name_comes_before_the_one_inside()
    {
        Shoot("pump/FLIR_20240501_080000.jpg", 0, 21);
        Shoot("pump/FLIR_20240503_080000.jpg", 9, 22);

        Assert.Equal("pump 2:21 4:22", Shown(Read()));
        Assert.Equal(new DateTime(2024, 5, 3, 8, 0, 0), Read().Calendar!.DateAt(0, 4)!.Value.DateTime);
    }

    [Fact]
    public void A_clock_that_stands_still_is_not_used_and_one_that_was_lost_is_refused()
    {
        Shoot("a/pump/frame1.jpg", 0, 21);
        Shoot("a/pump/frame3.jpg", 0, 23);
        Shoot("b/pump/IR_0001.jpg", 0, 21);
        Shoot("b/pump/IR_0002.jpg", (new DateTime(2000, 1, 1) - Start).TotalDays, 22);

        Assert.Equal("pump 1:21 3:23", Shown(Read(folder: "a")));
        Expect.Refused(() => Read(folder: "b"), "IR_0002.jpg", "lost its clock");
    }

    [Fact]
    public void A_recording_is_placed_by_its_times_when_a_unit_is_given()
    {
        double[] hours = [0, 2, 6, 8];
        _files.Bytes(
            "pump.seq", [.. hours.SelectMany(hour => new Flir(1, 20 + hour) { Taken = Start.AddHours(hour) }.Fff())]);

        Assert.Equal("pump 1:20 2:22 3:26 4:28", Shown(Read()));
        Assert.Equal("pump 2:20 4:22 8:26 10:28", Shown(Read(new() { TimeUnit = TimeUnit.Hours })));
        Assert.Equal("pump 2:20 4:22 8:26 10:28", Shown(Read(new() { TimeUnit = TimeUnit.Hours }, "pump.seq")));
    }

    [Theory]
    [InlineData("{asset}_{frame}", "pump_1_001 pump_1_003 fan_002", "fan 2:3; pump_1 1:1 3:2")]
    [InlineData("*_d{frame}_{asset}_a_*", "x9_d2_T1_a_7 x3_d1_T1_a_8 x1_d1_T1_b_9", "T1 1:2 2:1")]
    [InlineData("{asset}{frame}.CSV", "pump12 pump13", "pump 12:1 13:2")]
    [InlineData("day{frame}/{asset}", "day1/pump day2/pump day2/fan", "fan 2:3; pump 1:1 2:2")]
    [InlineData("ir_{frame}", "site/pump/ir_1 site/pump/vis_2 site/fan/ir_4", "fan 4:3; pump 1:1")]
    [InlineData("{asset}_{time}", "m_1_20240131_0800 m_1_20240131_1000 m_1_20240131_1200", "m_1 2:1 4:2 6:3")]
    [InlineData("{asset} (*)", "pump (1)|pump (2)", "pump 1:1 2:2")]
    public void A_pattern_gives_each_file_its_asset_and_frame(string pattern, string names, string expected)
    {
        Write(names);

        var fleet = Read(new() { Names = pattern });

        Assert.Equal(expected, Shown(fleet));
        Assert.Equal(expected, Shown(Read(Files.For(fleet.ToDataset()))));
    }

    [Fact]
    public void Files_that_do_not_fit_are_counted_and_a_wrong_pattern_is_refused()
    {
        Write("a/pump_1 a/pump_2 a/other b/fan/frame1 b/fan/frame2");
        var folder = Path.Combine(_files.Root, "a");

        var read = DatasetReader.Read(folder, null, new() { Names = "{asset}_{frame}" });

        Expect.Noticed(read, "Skipped 1 file");
        Assert.Equal("fan 1:4 2:5", Shown(Read(Files.For(read.Dataset), "b")));
        Expect.Refused(() => Read(new() { Names = "{asset}-{frame}" }, "a"), "fits no data file", "other.csv");
        Expect.Refused(() => Read(new() { Names = "{machine}_{frame}" }), "unknown field");
        Expect.Refused(() => Read(new() { Names = "{asset}_{asset}" }), "twice");
        Expect.Refused(() => Read(new() { Names = "*" }), "no field");
        Expect.Refused(() => Read(new() { Names = "{asset}" }, "a/other.csv"), "files of a folder");
    }

    [Theory]
    [InlineData("pump1_01 pump1_02 pump2_01 pump2_02", "{asset}_{frame}")]
    [InlineData("ir-d1-A-x7 ir-d2-A-x8 ir-d1-B-x9 ir-d2-B-x6", "ir-d{frame}-{asset}-*")]
    [InlineData("2024-01-01_a 2024-01-02_a 2024-01-01_b 2024-01-03_b", "{time}_{asset}")]
    [InlineData("big_fan_1 big_fan_2 saw_1 saw_2", "{asset}_{frame}")]
    [InlineData("cell_1 cell_2 cell_3 cell_4", null)]
    [InlineData("a_1 b_2 c_3 d_4", null)]
    public void A_pattern_is_suggested_when_names_plainly_hold_an_asset_and_a_counter(string names, string? pattern)
    {
        Write(names);

        var suggestion = DatasetReader.Read(_files.Root).Notices.SingleOrDefault(text => text.Contains("names seem"));

        Assert.Equal(pattern, suggestion?.Split('"')[1]);
    }

    [Fact]
    public void The_suggested_pattern_leaves_out_a_cameras_running_count()
    {
        string[] names = ["fan_IR0457", "saw_IR0458", "fan_IR0459", "saw_IR0460"];
        Array.ForEach([0, 1, 2, 3], day => Shoot($"{names[day]}.jpg", day, 20 + day));

        Expect.Noticed(DatasetReader.Read(_files.Root), "\"{asset}_IR*\"");
        Assert.Equal("fan 2:20 4:22; saw 2:21 4:23", Shown(Read(new() { Names = "{asset}_IR*" })));
    }

    public void Dispose() => _files.Dispose();

    /// <summary>Each frame's age and first value.</summary>
    private static string Shown(Fleet fleet) => string.Join("; ", fleet.Assets.Select(asset => $"{asset.Name} "
        + string.Join(' ', asset.FrameNumbers.ToArray().Select(
            (number, i) => $"{fleet.Timeline.TimeOf(number)}:{asset.Frame(i)[0]:F0}"))));

    private void Shoot(string path, double day, double celsius) =>
        _files.Bytes(path, new Flir(1, celsius) { Taken = Start.AddDays(day) }.Jpeg());

    /// <summary>The files hold the values 1, 2, 3...</summary>
    private void Write(string names)
    {
        foreach (var (i, name) in names.Split(names.Contains('|') ? '|' : ' ').Index())
        {
            _files.Text($"{name}.csv", $"{i + 1},0.5|0.5,0.5");
        }
    }

    private Fleet Read(ReadOptions? options = null, string folder = "") =>
        DatasetReader.ReadFleet(Path.Combine(_files.Root, folder), null, options ?? new()).Fleet;
}
