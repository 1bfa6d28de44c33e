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
    public void A_folder_of_photographs_says_what_it_skipped()
    {
        _files.Text("fleet/a/IR_1.jpg", "x");
        Expect.Refused(() => DatasetReader.Read(Path.Combine(_files.Root, "fleet")), "holds no data", "IR_1.jpg");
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
