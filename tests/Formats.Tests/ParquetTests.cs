namespace GridCV.Formats.Tests;

/// <summary>A table that DuckDB writes as Parquet is the dataset of the same table written as CSV.</summary>
public sealed class ParquetTests : IDisposable
{
    /// <summary>Five machines, in three groups of rows, with some empty cells.</summary>
    private const string Readings = """
        SELECT 'pump ' || (i // 1000) AS machine, 1 + i % 1000 AS cycle,
            CASE WHEN i % 7 > 0 THEN 20 + sin(i) END AS temp, (i * 37 % 101)::INTEGER AS speed
        FROM range(5000) AS rows(i)
        """;

    private readonly Files _files = new();

    [Theory]
    [InlineData("COMPRESSION uncompressed")]
    [InlineData("COMPRESSION snappy")]
    [InlineData("COMPRESSION gzip")]
    [InlineData("COMPRESSION zstd")]
    [InlineData("COMPRESSION brotli")]
    [InlineData("COMPRESSION lz4_raw")]
    [InlineData("PARQUET_VERSION v2")]
    [InlineData("PARQUET_VERSION v2, DICTIONARY_SIZE_LIMIT 0")]
    public void Every_compression_and_encoding_is_read(string settings) => AssertSameAsCsv(Readings, settings);

    [Theory]
    [InlineData("TINYINT UTINYINT SMALLINT USMALLINT INTEGER UINTEGER BIGINT UBIGINT FLOAT DOUBLE VARCHAR")]
    [InlineData("DECIMAL(4,1) DECIMAL(9,3) DECIMAL(18,4) DECIMAL(28,6) BOOLEAN")]
    public void Every_type_of_number_is_read(string types)
    {
        var columns = types.Split(' ').Select((type, i) => $"(NULLIF(speed, 5) / 4)::{type} AS x{i}");
        var query = $"SELECT machine, cycle, {string.Join(", ", columns)} FROM ({Readings})";
        AssertSameAsCsv(query, "PARQUET_VERSION v1");
        AssertSameAsCsv(query, "PARQUET_VERSION v2, DICTIONARY_SIZE_LIMIT 0");
    }

    [Theory]
    [InlineData("DATE '2024-01-31' + cycle::INTEGER")]
    [InlineData("TIMESTAMP '2024-01-31 08:00:00' + to_hours(cycle)")]
    [InlineData("(TIMESTAMP '2024-01-31 08:00:00' + to_milliseconds(250 * cycle))::TIMESTAMP_MS")]
    [InlineData("(TIMESTAMP '2024-01-31 08:00:00' + to_minutes(cycle))::TIMESTAMP_NS")]
    [InlineData("to_timestamp(1706688000 + 600 * cycle)")]
    [InlineData("TIME '01:00:00' + to_seconds(30 * cycle)")]
    public void Every_type_of_time_is_read(string time) =>
        AssertSameAsCsv(
            $"SELECT machine, {time} AS time, temp FROM ({Readings})", "PARQUET_VERSION v2, DICTIONARY_SIZE_LIMIT 0");

    [Theory]
    [InlineData("9007199254740993 + right(machine, 1)::BIGINT")]
    [InlineData("machine::ENUM('pump 0', 'pump 1', 'pump 2', 'pump 3', 'pump 4')")]
    [InlineData("md5(machine)::UUID")]
    public void Every_type_of_name_is_kept_whole(string name) =>
        AssertSameAsCsv($"SELECT {name} AS machine, cycle, temp FROM ({Readings})");

    [Fact]
    public void Lives_may_be_Parquet_too()
    {
        var lives = Write(
            "lives.parquet",
            "SELECT 'pump ' || i AS asset, 1200 + i AS life, i > 0 AS failed FROM range(5) AS rows(i)");
        var data = DatasetReader.Read(Write("data.parquet", Readings), lives).Dataset;
        Assert.Equal([1200, 1201, 1202, 1203, 1204], data.Assets.Select(asset => asset.Life));
        Assert.Equal("pump 0", Assert.Single(data.Assets, asset => !asset.Failed).Name);
    }

    [Fact]
    public void A_folder_of_parts_is_one_table()
    {
        Write("parts/part-0.parquet", $"FROM ({Readings}) WHERE cycle < 400");
        Write("parts/part-1.parquet", $"FROM ({Readings}) WHERE cycle >= 400");
        _files.Text("parts/_SUCCESS", "");
        Expect.SameFrames(
            DatasetReader.Read(Write("whole.csv", Readings)).Dataset,
            DatasetReader.Read(Path.Combine(_files.Root, "parts")).Dataset);
    }

    [Fact]
    public void Fields_of_structs_are_channels_and_lists_are_left_out_with_a_notice()
    {
        var result = DatasetReader.Read(Write(
            "data.parquet",
            "SELECT 'a' AS asset, i AS time, {'x': i, 'y': 2 * i} AS axis, [i, i] AS spectrum, 5 * i AS "
                + "__index_level_0__ FROM range(1, 3) AS rows(i)"));
        Assert.Equal("a 1:1,2 2:2,4", Files.Shown(result.Dataset));
        Assert.Equal(["axis.x", "axis.y"], result.Dataset.Channels);
        Expect.Noticed(result, "\"spectrum\" is left out");
    }

    [Fact]
    public void A_file_that_is_cut_off_or_has_no_rows_is_refused()
    {
        var cut = _files.Bytes("cut.parquet", File.ReadAllBytes(Write("data.parquet", Readings))[..^100]);
        Expect.Refused(() => DatasetReader.Read(cut), cut, "cut off");
        var empty = Write("empty.parquet", $"{Readings} LIMIT 0");
        Expect.Refused(() => DatasetReader.Read(empty), empty);
    }

    public void Dispose() => _files.Dispose();

    private void AssertSameAsCsv(string query, string settings = "COMPRESSION snappy")
    {
        var text =
            DatasetReader.Read(Write("data.csv", query), null, new() { DecimalMark = DecimalMark.Point }).Dataset;
        var parquet = DatasetReader.Read(Write("data.parquet", query, $"({settings}, ROW_GROUP_SIZE 2048)")).Dataset;
        Assert.Equal(5, parquet.Assets.Count);
        Expect.SameFrames(text, parquet);
        Assert.Equal(text.Hash, parquet.Hash);
    }

    private string Write(string name, string query, string settings = "")
    {
        var path = _files.Text(name, "");
        DuckDb.Run($"COPY ({query}) TO '{path}' {settings}");
        return path;
    }
}
