namespace GridCV.Formats.Tests;

public sealed class FolderTests : IDisposable
{
    private readonly Files _files = new();

    [Theory]
    [InlineData("a/f1 a/f2 a/f10 b/f3", "a 1:1 2:2 10:3; b 3:4")]
    [InlineData("a/000 a/002 b/001", "a 1:1 3:2; b 2:3")]
    [InlineData("r1/r1_t2_v3 r1/r1_t4_v3 r22/r22_t1_v3", "r1 2:1 4:2; r22 1:3")]
    [InlineData("a/frame1_20.5C a/frame3_21.7C", "a 1:1 3:2")]
    [InlineData("a/2024-01-05_0001 a/2024-01-06_0003", "a 1:1 3:2")]
    [InlineData("a/IR_20240105_235900 a/IR_20240106_000100", "a 1:1 2:2")]
    [InlineData("a/2024-01-30 a/2024-01-31 a/2024-02-02", "a 1:1 2:2 4:3")]
    [InlineData("a/img_20240105_100000 a/img_20240105_103001 a/img_20240105_113000", "a 1:1 2:2 4:3")]
    [InlineData("a/x1_y2 a/x2_y5", "a 1:1 2:2")]
    [InlineData("a/f1 a/f2 a/f3 a/calibration2020 a/overview", "a 1:1 2:2 3:3")]
    [InlineData("cell10 cell2 cell1 train_lives", "cell1 1:3; cell2 1:2; cell10 1:1")]
    [InlineData("north south old/north old/south old/west", "north 1:1; south 1:2")]
    public void Names_give_the_assets_and_their_frames(string names, string expected) =>
        Assert.Equal(expected, Files.Shown(Read(names).Dataset));

    [Fact]
    public void A_running_count_can_start_anew_for_each_asset()
    {
        const string Names = "a/IR_0457 a/IR_0459 b/IR_0500 b/IR_0501";
        Expect.Noticed(Read(Names), "--age-from-first-frame");
        Assert.Equal("a 1:1 3:2; b 1:3 2:4", Files.Shown(Read(Names, new() { AgeFromFirstFrame = true }).Dataset));
    }

    [Fact]
    public void A_flat_folder_may_be_one_asset()
    {
        Expect.Noticed(Read("f1 f3"), "--layout frames");
        Assert.Equal("fleet 1:1 3:2", Files.Shown(Read("f1 f3", new() { Layout = DataLayout.Frames }).Dataset));
    }

    [Fact]
    public void Two_files_for_one_frame_are_refused() =>
        Expect.Refused(() => Read("a/f1 a/f01 a/f2"), "f01.csv", "f1.csv", "frame 1");

    [Fact]
    public void A_damaged_frame_is_not_a_stray()
    {
        _files.Text("fleet/a/f3.csv", "");
        Expect.Refused(() => Read("a/f1 a/f2"), "f3.csv is empty");
    }

    [Fact]
    public void An_empty_folder_is_an_asset_without_frames()
    {
        Directory.CreateDirectory(Path.Combine(_files.Root, "fleet", "a2"));
        Expect.Refused(() => Read("a1/f1 a3/f1"), "Asset a2 has no frames");
    }

    [Fact]
    public void Frames_of_two_sizes_are_refused_with_both_named()
    {
        _files.Text("fleet/b.csv", "1.5,2|3,4");
        Expect.Refused(() => Read("a"), "Asset b has frames of 2 x 2", "asset a has 1 x 1");
    }

    [Fact]
    public void A_folder_without_data_says_what_it_skipped()
    {
        _files.Text("fleet/a/IR_1.ravi", "x");
        Expect.Refused(() => DatasetReader.Read(Path.Combine(_files.Root, "fleet")), "holds no data", "IR_1.ravi");
    }

    [Fact]
    public void Photographs_and_copies_beside_the_data_are_skipped()
    {
        foreach (var name in "a/f1.jpg a/f2.jpg a/f3.jpg a/f1.csv.gz a/raw.zip photos/p1.bmp all.parquet".Split(' '))
        {
            _files.Text($"fleet/{name}", "never opened");
        }

        var result = Read("a/f1 a/f2 b/f1");
        Assert.Equal("a 1:1 2:2; b 1:3", Files.Shown(result.Dataset));
        Expect.Noticed(result, "f3.jpg");
    }

    [Theory]
    [InlineData("a/0001_1704448800 a/0002_1704448860 a/0004_1704448980", "a 1:1 2:2 4:3")]
    [InlineData("a/1704448800123_0 a/1704448860456_1 a/1704448980001_3", "a 1:1 2:2 4:3")]
    [InlineData("a/0457_1704448800 a/0458_1704448860 a/0460_1704448980", "a 1:1 2:2 4:3")]
    [InlineData("a/n1_10-30-15 a/n2_11-30-15 a/n4_13-30-15", "a 1:1 2:2 4:3")]
    [InlineData("a/22-00-00_1 a/23-00-00_2 a/01-00-00_4", "a 1:1 2:2 4:3")]
    [InlineData("a/1_t=0.5s a/2_t=1.0s a/4_t=2.0s", "a 1:1 2:2 4:3")]
    [InlineData("a/001_000120 a/002_000240 a/004_000480", "a 1:1 2:2 4:3")]
    [InlineData("a/30.01.2024_08.00_1 a/31.01.2024_08.00_2 a/02.02.2024_08.00_4", "a 1:1 2:2 4:3")]
    [InlineData("a/IR_0001_20240105_100000 a/IR_0002_20240105_110000 a/IR_0004_20240105_130000", "a 1:1 2:2 4:3")]
    [InlineData("a/IR_9998_20240105_100000 a/IR_9999_20240105_100100 a/IR_0001_20240105_100300", "a 1:1 2:2 4:3")]
    [InlineData("a/img1_20240105_120000 a/img1_20240106_000000 a/img2_20240106_120000", "a 1:1 2:2 3:3")]
    [InlineData("a/IR_1_20241027_023000 a/IR_2_20241027_020000 a/IR_3_20241027_023000", "a 1:1 2:2 3:3")]
    [InlineData("a/1704448800 a/1704448860 a/1704448980", "a 1:1 2:2 4:3")]
    [InlineData("a/30-01-2024 a/31-01-2024 a/02-02-2024", "a 1:1 2:2 4:3")]
    [InlineData("a/0.5h a/1.0h a/2.0h", "a 1:1 2:2 4:3")]
    public void A_counter_and_a_time_may_stand_together(string names, string expected) =>
        Assert.Equal(expected, Files.Shown(Read(names).Dataset));

    [Fact]
    public void Times_that_a_counter_does_not_follow_are_pointed_out_and_can_place_the_frames()
    {
        const string Names = "a/1_20240105_100000 a/2_20240105_103000 a/3_20240105_110000 a/4_20240105_130000";
        Expect.Noticed(Read(Names), "--time-unit");
        var trained = Read(Names, new() { TimeUnit = TimeUnit.Hours }).Dataset;
        Assert.Equal("a 0.5:1 1:2 1.5:3 3.5:4", Files.Shown(trained));

        // A machine that is photographed less often keeps the model's grid.
        _files.Text("later/b/1_20240301_080000.csv", "7");
        _files.Text("later/b/2_20240301_100000.csv", "8");
        var later = DatasetReader.ReadFleet(
            Path.Combine(_files.Root, "later"), null, Files.For(trained), null, CancellationToken.None).Fleet;
        Assert.Equal("b 0.5:7 2.5:8", Files.Shown(later.ToDataset()));
        Assert.Equal(new DateTimeOffset(2024, 3, 1, 10, 0, 0, TimeSpan.Zero), later.Calendar!.DateAt(0, 2.5));
    }

    [Fact]
    public void Dates_in_names_that_could_be_read_either_way_are_refused()
    {
        const string Names = "a/01-02-2024 a/01-03-2024 a/01-05-2024";
        Expect.Refused(() => Read(Names), "01-02-2024", "--date-order");
        Assert.Equal("a 1:1 2:2 4:3", Files.Shown(Read(Names, new() { DateOrder = DateOrder.MonthFirst }).Dataset));
    }

    [Fact]
    public void Files_that_counted_from_zero_for_the_model_still_do()
    {
        _files.Text("later/a/f2.csv", "7");
        var data =
            DatasetReader.Read(Path.Combine(_files.Root, "later"), null, Files.For(Read("a/f0 a/f1").Dataset)).Dataset;
        Assert.Equal("a 3:7", Files.Shown(data));
    }

    public void Dispose() => _files.Dispose();

    /// <summary>Files of one pixel, which is 1, 2, 3... in the order named.</summary>
    private ReadResult Read(string names, ReadOptions? options = null)
    {
        foreach (var (i, name) in names.Split(' ').Index())
        {
            _files.Text($"fleet/{name}.csv", $"{i + 1}");
        }

        return DatasetReader.Read(Path.Combine(_files.Root, "fleet"), null, options);
    }
}
