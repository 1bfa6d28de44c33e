namespace GridCV.Formats.Tests;

/// <summary>A table whose parts lie in folders is the dataset of the same table in one file.</summary>
public sealed class TableFolderTests : IDisposable
{
    /// <summary>Three machines at two sites, with four rows a day for three days.</summary>
    private const string Readings = """
        SELECT ['A/1', 'B 2', 'Kühler'][1 + i // 12] AS unit, TIMESTAMP '2024-01-30' + to_hours(6 * (i % 12)) AS ts,
            20 + sin(i) AS temp, cos(i) AS vib
        FROM range(36) AS rows(i)
        """;

    private readonly Files _files = new();

    private string Folder => Path.Combine(_files.Root, "fleet");

    [Theory]
    [InlineData("*", "unit", "")]
    [InlineData("*", "unit", ", WRITE_PARTITION_COLUMNS")]
    [InlineData("*, ts::DATE AS date", "date", "")]
    [InlineData("*, ts::DATE AS date", "date, unit", "")]
    [InlineData("*, year(ts) AS year, month(ts) AS month, day(ts) AS day", "unit, year, month, day", "")]
    [InlineData("* RENAME unit AS rig", "rig", "")]
    [InlineData("*, hash(ts) % 3 AS bucket", "unit, bucket", "")]
    [InlineData("* EXCLUDE ts, ts::DATE AS dt, ts::TIME AS clock", "dt", "")]
    [InlineData(
        "* EXCLUDE ts, year(ts) AS year, month(ts) AS month, day(ts) AS day, hour(ts) AS hour",
        "year, month, day, hour",
        "")]
    public void Folders_named_key_and_value_are_columns(string columns, string keys, string settings)
    {
        foreach (var format in new[] { "parquet", "csv" })
        {
            var folder = Folder + format;
            DuckDb.Run(
                $"COPY (SELECT {columns} FROM ({Readings})) TO '{folder}' "
                + $"(FORMAT {format}, PARTITION_BY ({keys}){settings})");
            File.WriteAllText(Path.Combine(folder, "_SUCCESS"), "");
            Assert.Equal(Whole(), Files.Shown(DatasetReader.Read(folder).Dataset));
        }
    }

    [Fact]
    public void A_key_may_name_the_sensor_and_a_part_may_be_empty()
    {
        DuckDb.Run(
            $"COPY (UNPIVOT ({Readings}) ON temp, vib INTO NAME sensor VALUE value) TO '{Folder}' "
            + $"(FORMAT parquet, PARTITION_BY (sensor)); "
            + $"COPY (SELECT unit, ts, temp AS value FROM ({Readings}) LIMIT 0) TO '{Folder}/sensor=temp/a.parquet'");
        var result = DatasetReader.Read(Folder);
        Assert.Equal(Whole(), Files.Shown(result.Dataset));
        Assert.Equal(["temp", "vib"], result.Dataset.Channels);
        Expect.Noticed(result, "a.parquet");
    }

    [Fact]
    public void A_key_of_numbers_is_a_channel_only_if_it_is_named()
    {
        Write("unit=a/load=75/0.csv:cycle,x|1,5.5", "unit=a/load=90/0.csv:cycle,x|2,6.5");
        Expect.Noticed(DatasetReader.Read(Folder), "key load is left out");
        var trained = DatasetReader.Read(Folder, null, new() { Channels = "x,load" }).Dataset;
        Assert.Equal("a 1:5.5,75 2:6.5,90", Files.Shown(trained));
        Assert.Equal(Files.Shown(trained), Files.Shown(DatasetReader.Read(Folder, null, Files.For(trained)).Dataset));
    }

    [Theory]
    [InlineData("p1/readings.csv:cycle,x|1,5|2,6", "p2/readings.csv:cycle,x|1,7", "p2/notes.txt:Oiled.")]
    [InlineData("p1/jan.csv:cycle,x|1,5", "p1/feb.csv:cycle,x|2,6", "p2/jan.csv:x,cycle|7,1")]
    [InlineData("p1/y/1.csv:date,x|2024-01-01,5", "p1/y/2.csv:date,x|2024-01-02,6", "p2/y/1.csv:date,x|2024-02-01,7")]
    [InlineData("week1/all.csv:asset,cycle,x|p1,1,5|p2,1,7", "week2/all.csv:asset,cycle,x|p1,2,6")]
    public void A_table_in_a_folder_for_each_machine_is_a_table(params string[] files)
    {
        Write(files);
        var data = DatasetReader.Read(Folder).Dataset;
        Assert.Equal("p1 1:5 2:6; p2 1:7", Files.Shown(data));
        Assert.Equal(["x"], data.Channels);
    }

    [Theory]
    [InlineData("p1", "5.5,6|7,8")]
    [InlineData("unit=p1", "5.5,6|7,8")]
    [InlineData("p1", "time,x|5.5,6|7,8")]
    public void Files_whose_time_does_not_go_on_are_frames(string name, string text)
    {
        Write($"{name}/1.csv:{text}", $"{name}/2.csv:{text}");
        Assert.Equal($"{name} 1:5.5,6,7,8 2:5.5,6,7,8", Files.Shown(DatasetReader.Read(Folder).Dataset));
    }

    [Theory]
    [InlineData("time,x|0,5|10,6", "time,x|1,7|11,8")]
    [InlineData("time,x|0,5|0.001,6", "time,x|60,7|60.001,8")]
    public void Recordings_that_overlap_or_are_sampled_fast_are_frames(string first, string second)
    {
        Write($"p1/1.csv:{first}", $"p1/2.csv:{second}");
        var data = DatasetReader.Read(Folder).Dataset;
        Assert.Equal((2, 2, 2), (data.Assets[0].FrameCount, data.Rows, data.Columns));
    }

    [Theory]
    [InlineData("unit=b/0.csv:cycle,x|1,5|2", "line 3")]
    [InlineData("unit=b/0.csv:cycle,x|1,5|2,5,5", "line 3")]
    [InlineData("unit=b/0.csv:cycle,y|1,5", "no column \"x\"")]
    [InlineData("unit=__HIVE_DEFAULT_PARTITION__/0.csv:cycle,x|1,5", "no asset")]
    [InlineData("zone=b/0.csv:cycle,x|1,5", "no folder named unit=")]
    [InlineData("_delta_log/0.json:{}", "Delta Lake")]
    public void A_part_that_does_not_fit_is_refused(string file, string words)
    {
        Write("unit=A/0.csv:cycle,x|1,5|2,6", file);
        Expect.Refused(() => DatasetReader.Read(Folder), words);
    }

    public void Dispose() => _files.Dispose();

    private string Whole()
    {
        var path = _files.Text("whole.csv", "");
        DuckDb.Run($"COPY ({Readings}) TO '{path}'");
        return Files.Shown(DatasetReader.Read(path).Dataset);
    }

    /// <summary>Each file is given as its path, a colon and its text.</summary>
    private void Write(params string[] files) =>
        Array.ForEach(files, file => _files.Text($"fleet/{file.Split(':')[0]}", file.Split(':', 2)[1]));
}
