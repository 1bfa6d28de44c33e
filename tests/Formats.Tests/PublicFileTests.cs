using System.Text.Json;
using GridCV.Formats.Arrays;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Tests;

/// <summary>
/// Files that MATLAB, NumPy, ImageJ and cameras wrote, against values that other readers found in them.
/// </summary>
public sealed class PublicFileTests
{
    [Fact]
    public void Every_real_array_has_its_shape_sum_and_probe_value()
    {
        var folder = Needs.PublicData("formats");
        using var expected = JsonDocument.Parse(File.ReadAllText(Path.Combine(folder, "EXPECTED.json")));
        var arrays = from file in expected.RootElement.GetProperty("files").EnumerateObject()
                     from array in file.Value.GetProperty("arrays").EnumerateArray()
                     where array.GetProperty("sum_finite").ValueKind == JsonValueKind.Number
                     select (File: file.Name, Facts: array);
        Expect.Each(
            arrays,
            item => $"{item.File} {item.Facts.GetProperty("name")}",
            item => Compare(Path.Combine(folder, item.File), item.Facts));
    }

    [Fact]
    public void A_complex_array_is_refused() => Expect.Refused(
        () => DatasetReader.Read(
            Needs.PublicData("formats/mat5/teststruct_7.4_GLNX86.mat"),
            null,
            new() { Variable = "teststruct.complexfield" }),
        "complex");

    [Theory]
    [InlineData("thermal_csv/FLIR2600.csv", 480, 640)]
    [InlineData("thermal_csv/QF01_FreqSweep_reverse_Results_0008_Period0001_Phase.txt", 164, 1280)]
    [InlineData("png/chelsea.png", 300, 451)]
    [InlineData("tiff/16bit.MM.deflate.tif", 64, 64)]
    [InlineData("mat5/testmatrix_4.2c_SOL2.mat", 3, 5)]
    public void An_image_or_matrix_is_one_frame_of_one_asset(string name, int rows, int columns)
    {
        var data = DatasetReader.Read(Needs.PublicData($"formats/{name}")).Dataset;
        Assert.Equal((1, 1, rows, columns), (data.Assets.Count, data.Frames, data.Rows, data.Columns));
    }

    [Fact]
    public void The_authors_file_has_one_frame_per_asset()
    {
        var frames = Needs.PublicData("heat/X_4D_Miss90%_randseq.mat");
        var lives = Needs.PublicData("heat/Ym_t_great23_randseq.mat");
        var data = DatasetReader.Read(frames, lives, new() { Select = "401-500" }).Dataset;
        Assert.Equal((100, 21, 21, "401"), (data.Assets.Count, data.Rows, data.Columns, data.Assets[0].Name));
        Assert.All(data.Assets, asset => Assert.Equal(1, asset.FrameCount));
    }

    [Fact]
    public void Turbofan_lives_are_the_last_cycle_plus_the_cycles_left()
    {
        var options = new ReadOptions { Channels = "6-26", Remaining = true };
        var data = DatasetReader.Read(
            Needs.PublicData("turbofan/test_FD001.txt"), Needs.PublicData("turbofan/RUL_FD001.txt"), options).Dataset;
        Assert.Equal(
            (100, 21, 31 + 112.0, 518.67),
            (data.Assets.Count, data.Rows, data.Assets[0].Life, data.Assets[0].Values.Span[0]));
    }

    private static void Compare(string path, JsonElement facts)
    {
        using var file = new OpenArrays(path);
        var arrays = file.Arrays;
        var array = Assert.IsType<NumericArray>(
            VariableFinder.Choose(
                arrays,
                facts.GetProperty("name").GetString(),
                ReadKeys.Variable,
                found => found is NumericArray ? 1 : 0));
        Assert.Equal(facts.GetProperty("shape").Deserialize<int[]>(), array.Shape);
        var values = array.ReadAll();
        Assert.Equal(
            facts.GetProperty("sum_finite").GetDouble(), values.Where(double.IsFinite).Sum(),
            1e-9 * facts.GetProperty("sum_abs_finite").GetDouble());
        if (facts.GetProperty("index").Deserialize<int[]>() is { } index)
        {
            var axes = index.Zip(array.Shape);
            var position = (array.ColumnMajor ? axes.Reverse() : axes)
                .Aggregate(0, (before, axis) => (before * axis.Second) + axis.First);
            var value = facts.GetProperty("value");
            Assert.Equal(
                value.ValueKind == JsonValueKind.Number ? value.GetDouble() : value.GetBoolean() ? 1 : 0,
                values[position]);
        }
    }
}
