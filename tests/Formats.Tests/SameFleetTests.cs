using GridCV.Engine;

namespace GridCV.Formats.Tests;

/// <summary>One fleet, saved in every form by independent writers, gives one dataset.</summary>
public sealed class SameFleetTests(WrittenFleet fleet)
{
    [Fact]
    public void Every_form_gives_the_same_frames() =>
        Expect.Each(fleet.Forms, form => form.Path, form => Expect.SameFrames(fleet.Truth, Read(form, form.Options)));

    /// <summary>A retraining on unchanged data does nothing only as long as the data keeps its hash.</summary>
    [Fact]
    public void Every_form_keeps_the_hash_that_the_first_release_gave_it()
    {
        var pinned = Path.Combine(Needs.Checkout, "tests", "Formats.Tests", "Fixtures", "first-release-hashes.txt");
        var forms = fleet.Forms.ToDictionary(form => form.Path);
        Expect.Each(
            File.ReadLines(pinned)
                .Select(line => line.Split(' '))
                .Select(line => (Hash: line[0], Form: forms[line[1]])),
            item => item.Form.Path,
            item => Assert.StartsWith(item.Hash, Read(item.Form, item.Form.Options).Hash, StringComparison.Ordinal));
    }

    [Fact]
    public void Every_form_is_selected_cropped_and_binned_alike()
    {
        // Rows 2-5 and columns 2-6 in blocks of 2 x 3, so the last block is only two columns wide.
        double Block(double[] frame, int top, int left) =>
            Enumerable.Range(top, 2)
                .SelectMany(row => frame.Skip((7 * row) + left).Take(Math.Min(3, 6 - left)))
                .Average();

        var expected = new Dataset(
            2,
            2,
            fleet.Truth.Assets.Where((_, i) => i is 1 or 4 or 9 or 10).Select(asset => new Asset(
                asset.Name,
                asset.FrameNumbers,
                asset.Values.ToArray().Chunk(35)
                    .SelectMany(f => new[] { Block(f, 1, 1), Block(f, 1, 4), Block(f, 3, 1), Block(f, 3, 4) })
                    .ToArray())));
        Expect.Each(fleet.Forms, form => form.Path, form =>
            Expect.SameFrames(
                expected, Read(form, form.Options with { Select = "10-11,2,5", Crop = "2-5,2-6", Bin = "2x3" })));
    }

    [Theory]
    [InlineData("stored.npz")]
    [InlineData("member-per-asset.npz")]
    [InlineData("array-compressed.mat")]
    [InlineData("cells.mat")]
    [InlineData("structs-compressed.mat")]
    [InlineData("array-v73.mat")]
    [InlineData("gzip-latest.h5")]
    [InlineData("group-per-asset.h5")]
    public void Lives_are_found_beside_the_frames(string name) =>
        Assert.Equal(
            fleet.Lives,
            DatasetReader.Read(fleet[name], fleet[name]).Dataset.Assets.Select(asset => asset.Life!.Value));

    [Fact]
    public void Assets_in_a_folder_take_their_names_in_natural_order_and_skipped_files_are_listed()
    {
        var result = DatasetReader.Read(fleet["png-16"]);
        Assert.Equal(
            Enumerable.Range(1, 11).Select(number => $"unit{number}"),
            result.Dataset.Assets.Select(asset => asset.Name));
        Expect.Noticed(result, "Thumbs.db");
        Expect.Noticed(result, "notes.txt");
        Expect.Noticed(result, ".DS_Store");
    }

    [Theory]
    [InlineData("png-RGB")]
    [InlineData("tiff-rgb")]
    public void Colour_comes_with_one_warning(string name) =>
        Assert.Single(
            DatasetReader.Read(fleet[name]).Notices,
            notice => notice.Contains("False colour is not temperature", StringComparison.Ordinal));

    [Theory]
    [InlineData("cycles.xlsx")]
    [InlineData("dates.xlsx")]
    [InlineData("clock.xlsx")]
    public void A_workbook_may_hold_a_table_and_its_lives(string name)
    {
        var data = DatasetReader.Read(fleet[name], fleet[name]).Dataset;
        Expect.SameFrames(new Dataset(35, 1, fleet.Truth.Assets), data);
        Assert.Equal(fleet.Lives, data.Assets.Select(asset => asset.Life!.Value));
        Assert.Equal("3", Assert.Single(data.Assets, asset => !asset.Failed).Name);
    }

    [Fact]
    public void A_worksheet_of_billions_of_empty_cells_is_refused() =>
        Expect.Refused(() => DatasetReader.Read(fleet["far-corner.xlsx"]), "17,179,869,184 cells");

    [Fact]
    public void Pickled_streams_are_refused() =>
        Expect.Refused(() => DatasetReader.Read(fleet["pickled.npz"]), "X", "pickled");

    [Fact]
    public void Two_arrays_that_fit_need_a_choice() =>
        Expect.Refused(
            () => DatasetReader.Read(fleet["compressed.npz"]),
            "train (11 x 6 x 5 x 7)",
            "test (2 x 6 x 5 x 7)",
            "--var");

    private Dataset Read(WrittenFleet.Form form, ReadOptions options) =>
        DatasetReader.Read(fleet[form.Path], null, options).Dataset;
}
