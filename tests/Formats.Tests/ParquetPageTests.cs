using GridCV.Formats.Parquet;

namespace GridCV.Formats.Tests;

/// <summary>Parquet's encodings, checksums and codecs, on files that pyarrow and DuckDB wrote.</summary>
public sealed class ParquetPageTests : IDisposable
{
    private readonly Files _files = new();

    public static TheoryData<string> Fixtures => ["checksums", "deltas", "streams", "spark"];

    public static string PathOf(string fixture) =>
        Path.Combine(Needs.Checkout, "tests", "Formats.Tests", "Fixtures", "parquet", $"{fixture}.parquet");

    [Theory]
    [MemberData(nameof(Fixtures))]
    public void A_file_of_pyarrow_gives_the_values_that_it_was_given(string name)
    {
        static double[] Row(int i) =>
        [
            i % 7 == 3 ? double.NaN : 60.5 + i,
            i == 7 ? int.MinValue : 1000 + (3 * i),
            i % 11 == 5 ? double.NaN : i % 20 < 13 ? 1 : 0,
            i / 4.0,
            (i - 75) / 4.0,
        ];

        var stop = TestContext.Current.CancellationToken;
        var fleet = DatasetReader.ReadFleet(PathOf(name), null, new(), null, stop).Fleet;
        Assert.Equal(["Kühler-11-A", "Kühler-12-A", "Kühler-13-A"], fleet.Names);
        Assert.Equal(Enumerable.Range(0, 150).SelectMany(Row), fleet.Assets.SelectMany(one => one.Values.ToArray()));
        Assert.Equal("2024-02-02T01:00:00", fleet.Calendar!.Format(fleet.Calendar.DateAt(2, 50)!.Value));
    }

    [Fact]
    public void A_changed_reading_fails_its_checksum()
    {
        var bytes = File.ReadAllBytes(PathOf("checksums"));
        BitConverter.GetBytes(123.0).CopyTo(bytes, bytes.AsSpan().IndexOf(BitConverter.GetBytes(61.5)));
        var path = _files.Bytes("x.parquet", bytes);
        Expect.Refused(() => DatasetReader.Read(path), "is damaged", "\"temp\"", "checksum");
    }

    /// <summary>DuckDB gives the differences of a 32-bit column 33 bits, where they need them.</summary>
    [Theory]
    [InlineData("INTEGER", int.MinValue)]
    [InlineData("UINTEGER", uint.MaxValue)]
    [InlineData("BIGINT", long.MinValue)]
    public void A_code_far_from_the_readings_does_not_spoil_their_differences(string type, long code)
    {
        var path = Write(
            $"SELECT 'a' AS unit, i AS cycle, if(i = 7, '{code}', (1000 + 3 * i)::VARCHAR)::{type} AS rpm, "
            + "i % 3 = 0 AS hot FROM range(1, 3000) AS rows(i)",
            "PARQUET_VERSION v2, DICTIONARY_SIZE_LIMIT 0");
        Assert.Equal(
            Enumerable.Range(1, 2999)
                .SelectMany(i => new double[] { i == 7 ? code : 1000 + (3 * i), i % 3 == 0 ? 1 : 0 }),
            DatasetReader.Read(path).Dataset.Assets[0].Values.ToArray());
    }

    /// <summary>The blocks are runs of literal bytes, which LZ4 writes behind sixteen times their number.</summary>
    [Theory]
    [InlineData("00000005 00000006 50 0102030405")]
    [InlineData("00000002 00000003 20 0102 00000003 00000004 30 030405")]
    [InlineData("00000005 00000003 20 0102 00000004 30 030405")]
    [InlineData("50 0102030405")]
    public void LZ4_is_read_with_Hadoops_frames_or_without(string hex)
    {
        const int Codec = 5;
        var stored = Convert.FromHexString(hex.Replace(" ", "", StringComparison.Ordinal));
        var bytes = new byte[5];
        ParquetCodecs.Expand(Codec, stored, bytes);
        Assert.Equal([1, 2, 3, 4, 5], bytes);
        Assert.Throws<InvalidDataException>(() => ParquetCodecs.Expand(Codec, stored, new byte[6]));
        Assert.Throws<InvalidDataException>(() => ParquetCodecs.Expand(Codec, stored[..^1], bytes));
    }

    [Theory]
    [InlineData("(NULL, 'idle'), (61.5, 'run'), (62.5, 'run')", "temp, state", "temp")]
    [InlineData("(NULL, NULL), (61.5, 'run'), (62.5, 'run')", "\"2024\", state", "2024")]
    public void The_schema_is_the_header_whatever_the_first_row_holds(string rows, string names, string channel)
    {
        var path = Write($"FROM (VALUES {rows}) AS rows({names})", "FORMAT parquet");
        var data = DatasetReader.Read(path, null, new() { AssetColumn = "none", TimeColumn = "none" }).Dataset;
        Assert.Equal(("x 2:61.5 3:62.5", channel), (Files.Shown(data), data.Channels![0]));
    }

    [Fact]
    public void Names_that_are_numbers_are_no_row_of_a_matrix()
    {
        var path = Write("FROM (VALUES (5, 6), (7, 8)) AS rows(\"0\", \"1\")", "FORMAT parquet");
        Assert.Equal("x 1:5,6,7,8", Files.Shown(DatasetReader.Read(path).Dataset));
    }

    public void Dispose() => _files.Dispose();

    private string Write(string query, string settings)
    {
        var path = _files.Text("x.parquet", "");
        DuckDb.Run($"COPY ({query}) TO '{path}' ({settings})");
        return path;
    }
}
