namespace GridCV.Formats.Tests;

/// <summary>Files that pandas, xarray, netCDF4, h5py and tifffile wrote are read as they describe themselves.</summary>
public sealed class StructureTests(WrittenStructures cases) : IDisposable
{
    private readonly Files _files = new();

    [Theory]
    [InlineData("pandas")]
    [InlineData("records")]
    [InlineData("netCDF")]
    [InlineData("origins")]
    [InlineData("ranges")]
    [InlineData("ordinary")]
    [InlineData("series")]
    [InlineData("user block")]
    public void A_file_gives_what_was_saved_or_is_refused_with_its_cause(string kind) => Expect.Each(
        cases.All.Where(item => item.Kind == kind), item => item.Path, item =>
        {
            ReadResult Read() => DatasetReader.Read(cases[item.Path], null, item.Options);

            if (item.Shown is null)
            {
                Expect.Refused(Read, item.Words);
                return;
            }

            var result = Read();
            Assert.Equal(item.Shown, Files.Shown(result.Dataset));
            Assert.Equal(item.Channels, result.Dataset.Channels);
            Array.ForEach(item.Words, words => Expect.Noticed(result, words));
        });

    [Theory]
    [InlineData("origin0.nc", 0, "2024-01-01T00:00:00")]
    [InlineData("origin1.nc", 0, "2024-01-01T00:00:00+00:00")]
    [InlineData("origin2.nc", 0, "2024-01-01T00:00:00")]
    [InlineData("late.nc", 1, "2024-01-03T00:00:00")]
    [InlineData("nc-files", 2, "2024-01-01T00:00:00")]
    [InlineData("fixed-dated.h5", 0, "2024-01-01T00:00:00")]
    [InlineData("fixed-by-zone.h5", 0, "2023-12-31T15:00:00+00:00")]
    [InlineData("table-zoned.h5", 0, "2023-12-31T15:00:00+00:00")]
    public void The_first_frame_keeps_its_date(string name, int asset, string date)
    {
        var stop = TestContext.Current.CancellationToken;
        var calendar = DatasetReader.ReadFleet(cases[name], null, new(), null, stop).Fleet.Calendar!;
        Assert.Equal(date, calendar.Format(calendar.DateAt(asset, 1)!.Value));
    }

    [Theory]
    [InlineData("unit time y x.nc", "y x time unit.nc")]
    [InlineData("ages.nc", "ages.nc")]
    [InlineData("fixed-dated.h5", "series.nc")]
    public void New_data_goes_on_the_grid_of_the_model(string training, string name)
    {
        var trained = DatasetReader.Read(cases[training]).Dataset;
        Assert.Equal(
            Files.Shown(trained), Files.Shown(DatasetReader.Read(cases[name], null, Files.For(trained)).Dataset));
    }

    [Theory]
    [InlineData("unit time y x.nc")]
    [InlineData("ages.nc")]
    public void A_model_that_counted_positions_goes_on_counting_them(string name)
    {
        var trained = DatasetReader.Read(cases["counted.nc"]).Dataset;
        var result = DatasetReader.Read(cases[name], null, Files.For(trained));
        Assert.Equal(Files.Shown(trained), Files.Shown(result.Dataset));
        Expect.Noticed(result, "time is not used");
    }

    [Fact]
    public void Lives_find_their_assets_by_the_names_in_the_coordinate()
    {
        var lives = _files.Text("lives.csv", "asset,life (h)|P10,720|P1,480|Kühler 2,240");
        var data = DatasetReader.Read(cases["time unit y x.nc"], lives).Dataset;
        Assert.Equal(("Kühler 2 240; P1 480; P10 720", 24), (Files.Lives(data), data.FrameInterval));
    }

    [Fact]
    public void Lives_along_a_dimension_keep_their_assets_and_those_of_pandas_are_refused()
    {
        var path = cases["series.nc"];
        Assert.Equal("Kühler 2 10; P1 20; P10 30", Files.Lives(DatasetReader.Read(path, path).Dataset));
        Expect.Refused(() => DatasetReader.Read(path, cases["lives.h5"]), "lives.h5");
    }

    [Fact]
    public void A_fill_value_that_is_a_reading_stays_one() => Assert.Equal(
        "1 6; 2 7; 3 8+", Files.Lives(DatasetReader.Read(cases["ambient.h5"], cases["ambient.h5"]).Dataset));

    [Theory]
    [InlineData("# type: matrix|# ndims: 3| 1 2 2| 1| 2| 3| 4")]
    [InlineData("# type: uint8 matrix|# ndims: 2| 2 2| 1| 2| 3| 4")]
    [InlineData("# type: matrix|# rows: 1|# columns: 2| 1 2|||# name: Y|# type: matrix|# rows: 1|# columns: 2| 3 4")]
    public void Octaves_text_is_refused_unless_it_is_one_matrix(string text)
    {
        const string Start = "# Created by Octave 9.2.0|# name: X|";
        Expect.Refused(() => DatasetReader.Read(_files.Text("x.mat", Start + text)), "x.mat", "save -v7");
        var matrix = _files.Text("y.mat", Start + "# type: matrix|# rows: 2|# columns: 2| 5.5 6| 7 8||");
        Assert.Equal("y 1:5.5,6,7,8", Files.Shown(DatasetReader.Read(matrix).Dataset));
    }

    public void Dispose() => _files.Dispose();
}
