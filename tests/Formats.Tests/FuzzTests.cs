using System.Text;
using GridCV.Engine;

namespace GridCV.Formats.Tests;

/// <summary>
/// Valid files, damaged at random from a fixed seed, are read or refused: no crash, hang or large allocation.
/// </summary>
public sealed class FuzzTests(WrittenFleet fleet, WrittenCases cases, WrittenStructures structures) : IDisposable
{
    private const string Readings =
        "machine,date,temp,state\na,2024-01-01 08:00,20.5,on\na,2024-01-02 08:00,21.5,off\na,2024-01-03 08:00,23,on\n"
            + "a,2024-01-04 08:00,20,on\nb,2024-01-01 08:00,19,on\nb,2024-01-02 08:00,22,on\n";

    private const string Tags =
        "timestamp,tag,value,quality\n2024-01-01 08:00,a.temp,20.5,Good\n2024-01-01 08:00,a.flow,3,Good\n"
            + "2024-01-02 08:00,a.temp,21.5,Good\n2024-01-02 08:00,a.flow,Bad Input,Bad\n2024-01-03 "
            + "08:00,a.temp,23,Good\n2024-01-03 08:00,a.flow,4,Good\n2024-01-01 08:00,b.temp,19,Good\n2024-01-02 "
            + "08:00,b.flow,5,Good\n";

    /// <summary>One stray time can stretch a table's grid to the limit of a million frames.</summary>
    private const long TableAllocation = 4 * Fuzz.UsualAllocation;

    private readonly Files _files = new();

    public static TheoryData<string> WithChecksums =>
        ["stored.npz", "cells-compressed.mat", "array-compressed.mat", "png-16/unit1/cam2_u1_001_v1.png"];

    public static TheoryData<string> Others =>
    [
        "float32.npy", "fortran.npy", "float128.npy", "member-per-asset.npz", "array.mat", "cells.mat", "structs.mat",
        "cell-grid-compressed.mat", "mat4-per-frame/unit1/cam2_u1_001_v1.mat", "png-P/unit1/cam2_u1_001_v1.png",
        "png-interlaced/unit1/cam2_u1_001_v1.png", "tiff-8/unit1.tif", "tiff-16-deflate/unit1.tif",
        "tiff-tiled-bigtiff/unit1.tif", "tiff-lzw/unit1/cam2_u1_001_v1.tif", "tiff-packbits/unit1/cam2_u1_001_v1.TIF",
    ];

    public static TheoryData<string> Hdf5 =>
    [
        "plain-earliest.h5", "gzip-earliest.h5", "gzip-latest.h5", "lzf-earliest.h5", "growing-latest.h5",
        "group-per-asset.h5", "streams-v73.mat",
    ];

    [Theory]
    [MemberData(nameof(WithChecksums))]
    [InlineData("gzip-latest.h5")]
    public Task A_damaged_file_with_checksums_is_refused_or_read_rightly(string name)
    {
        var right = DatasetReader.Read(fleet[name]).Dataset;
        return Fuzz.Run(
            File.ReadAllBytes(fleet[name]),
            path =>
            {
                // A damaged name may hide the frames and leave only the lives, which are then one frame of one row or
                // column.
                if (DatasetReader.Read(path).Dataset is { Rows: > 1, Columns: > 1 } data)
                {
                    Expect.SameFrames(right, data);
                }
            },
            mendsChecksums: false);
    }

    [Theory]
    [MemberData(nameof(Others))]
    [InlineData("infratec-semicolons/unit1/cam2_u1_001_v1.asc")]
    [InlineData("fluke/unit1/cam2_u1_001_v1.txt")]
    [InlineData("flir-tools/unit1/cam2_u1_001_v1.csv")]
    [InlineData("optris-size/unit1/cam2_u1_001_v1.dat")]
    public Task A_damaged_file_is_read_or_refused(string name) => Fuzz.Run(File.ReadAllBytes(fleet[name]), Read);

    [Theory]
    [MemberData(nameof(Hdf5))]
    public Task A_damaged_HDF5_file_is_read_or_refused(string name) =>
        Fuzz.Run(File.ReadAllBytes(fleet[name]), Read, Fuzz.LargestAllocation);

    [Theory]
    [InlineData("every-index.h5")]
    [InlineData("every-filter.h5")]
    [InlineData("packed-crowded.h5")]
    [InlineData("circles-latest.h5")]
    public Task Every_array_of_a_damaged_HDF5_file_is_read_or_refused(string name) =>
        Fuzz.Run(File.ReadAllBytes(cases[name]), OpenArrays.ReadEach, Fuzz.LargestAllocation);

    [Theory]
    [InlineData("big-predictor.tif one-directory-channels.tif ome-CTYX.tif own-TYXC.tif gdal.tif jpeg-ycbcr.tif")]
    [InlineData("1.bmp P.bmp RGBA.bmp colour.jpg progressive.jpg")]
    [InlineData("rigs.mat dates-rows.mat dates-days.mat")]
    [InlineData("tree.zip tree.tar mac.zip pieces.h5.gz")]
    public async Task A_damaged_picture_struct_or_archive_is_read_or_refused(string names)
    {
        foreach (var name in names.Split(' '))
        {
            await Fuzz.Run(File.ReadAllBytes(cases[name]), Read);
        }
    }

    [Theory]
    [InlineData("FORMAT parquet, COMPRESSION uncompressed")]
    [InlineData("FORMAT parquet, PARQUET_VERSION v2, DICTIONARY_SIZE_LIMIT 0")]
    [InlineData("FORMAT csv, COMPRESSION zstd")]
    public Task A_damaged_binary_table_is_read_or_refused(string settings)
    {
        var path = _files.Text("table", "");
        DuckDb.Run(
            $"COPY (SELECT *, temp::DECIMAL(20, 2) AS d FROM '{_files.Text("a.csv", Readings)}') TO "
            + $"'{path}' ({settings})");
        return Fuzz.Run(File.ReadAllBytes(path), Read, Fuzz.LargestAllocation);
    }

    [Theory]
    [InlineData("snappy")]
    [InlineData("zstd")]
    [InlineData("brotli")]
    public Task A_damaged_compressed_page_is_read_or_refused(string codec)
    {
        var path = _files.Text("table", "");
        DuckDb.Run(
            "COPY (SELECT i // 100 AS unit, i % 100 AS cycle, i % 37 / 4 AS x FROM range(300) AS rows(i)) TO "
            + $"'{path}' (FORMAT parquet, DICTIONARY_SIZE_LIMIT 0, COMPRESSION {codec})");
        return Fuzz.Run(File.ReadAllBytes(path), Read, Fuzz.LargestAllocation);
    }

    [Theory]
    [MemberData(nameof(ParquetPageTests.Fixtures), MemberType = typeof(ParquetPageTests))]
    public Task A_damaged_file_of_pyarrow_is_read_or_refused(string name) =>
        Fuzz.Run(File.ReadAllBytes(ParquetPageTests.PathOf(name)), Read, Fuzz.LargestAllocation);

    [Theory]
    [InlineData("fixed-zoned.h5 fixed-indexed.h5 fixed-keys.h5")]
    [InlineData("table-zoned.h5 categories.h5")]
    [InlineData("records-earliest.h5 nested-earliest.h5 nested-latest.h5 vectors.h5 array-type-chunks.h5")]
    [InlineData("letters.nc auxiliary.nc origin1.nc labels.h5 packed.nc")]
    [InlineData("series.nc sensors.nc rows.nc")]
    [InlineData("rigs.ome.tif in-turn.ome.tif")]
    public async Task A_damaged_file_that_states_its_structure_is_read_or_refused(string names)
    {
        foreach (var name in names.Split(' '))
        {
            await Fuzz.Run(File.ReadAllBytes(structures[name]), Read, Fuzz.LargestAllocation);
        }
    }

    [Fact]
    public Task A_damaged_part_of_a_table_is_read_or_refused() => Fuzz.Run(
        Encoding.UTF8.GetBytes(Readings),
        path =>
        {
            _files.Bytes("fleet/site=a/year=2024/month=1/0.csv", File.ReadAllBytes(path));
            _files.Text("fleet/site=b/year=2024/month=1/0.csv", "machine,date,temp,state|c,2024-01-01 08:00,2,on");
            Read(Path.Combine(_files.Root, "fleet"));
        },
        TableAllocation);

    [Theory]
    [InlineData(Readings)]
    [InlineData("Rig 7\nasset,time,temp,speed\na,1,20.5,1500\n\"a\",2,21.25,\nb,1,-3.5,990\nb,2,19,\"1,250\"\n")]
    [InlineData(
        "id;date;x\na;13/01/2024 08:00;1,5\na;14/01/2024 08:10;2,5\nb;15/01/2024 09:00;NA\nb;16/01/2024 09:00;3\n")]
    [InlineData(Tags)]
    [InlineData("unit,time,x\na,22:30,1.5\na,23:30,2.5\na,00:30,3.5\nb,1:00 PM,4\nb,2:00 PM,5\n")]
    [InlineData("1 0.5 5.5 7\n1 1.0 6.5 7\n2 0.5 7.5 7\n2 1.5 8.5 7\n")]
    public Task A_damaged_table_is_read_or_refused(string text) =>
        Fuzz.Run(Encoding.UTF8.GetBytes(text), Read, TableAllocation);

    [Theory]
    [InlineData("asset,life,failed,group\n1,10.5,yes,x\n2,\"1,250.5\",no,y\n")]
    [InlineData("98,5\n101,25\n")]
    public Task Damaged_lives_are_read_or_refused(string text)
    {
        var frames = _files.Npy("x.npy", "2, 1, 1, 1", 1, 2);
        return Fuzz.Run(Encoding.UTF8.GetBytes(text), path => DatasetReader.Read(frames, path));
    }

    [Theory]
    [InlineData("failures", "date,machine,part\n2024-01-02 08:00,a,seal\n2024-01-03,a,bearing\n2024-01-02,b,seal\n")]
    [InlineData("attributes", "machine,model,load,installed\na,M3,18.5,2021-06-01\nb,M4,,2022-01-10\n")]
    [InlineData("lives", "asset,installed,failed_on\na,2023-12-03,2024-01-05\nb,2023-11-10,\n")]
    [InlineData("lives", "asset,Life (days),status\na,40,F\nb,30,S\n")]
    public Task A_damaged_log_or_list_is_read_or_refused(string role, string text)
    {
        var readings = _files.Text("readings.csv", Readings);
        return Fuzz.Run(
            Encoding.UTF8.GetBytes(text),
            path => DatasetReader.Read(readings, role == "lives" ? path : null, new()
            {
                Failures = role == "failures" ? path : null,
                Attributes = role == "attributes" ? path : null,
            }),
            TableAllocation);
    }

    [Theory]
    [InlineData(Readings)]
    [InlineData(Tags)]
    public async Task A_damaged_table_is_cut_into_runs_or_refused(string text)
    {
        var log = _files.Text("log.csv", "machine,time|a,2024-01-02 08:00");
        ReadOptions[] choices = [new() { Failures = log, TimeZone = "Europe/Berlin" }, new() { FailWhen = "temp>=21" }];
        foreach (var options in choices)
        {
            await Fuzz.Run(
                Encoding.UTF8.GetBytes(text), path => DatasetReader.Read(path, null, options), TableAllocation);
        }
    }

    [Fact]
    public Task A_damaged_table_is_read_for_a_model_or_refused()
    {
        var options = Files.For(_files.Read(Readings).Dataset);
        return Fuzz.Run(
            Encoding.UTF8.GetBytes(Readings), path => DatasetReader.Read(path, null, options), TableAllocation);
    }

    [Fact]
    public void A_binary_file_that_is_cut_short_never_gives_other_data() => Expect.Each(
        WithChecksums.Concat(Others).Concat(Hdf5).Select(row => fleet[row.Data])
            .Concat(
                "one-directory.tif RGB.bmp progressive.jpg tree.tar tree.tar.gz".Split(' ')
                    .Select(name => cases[name])),
        path => path,
        path =>
        {
            var bytes = File.ReadAllBytes(path);
            var right = DatasetReader.Read(path).Dataset;
            for (var length = 0; length < bytes.Length; length += 1 + (bytes.Length / 40))
            {
                var cut = _files.Bytes("cut", bytes[..length]);
                var fault = Record.Exception(() => Expect.SameFrames(right, DatasetReader.Read(cut).Dataset));
                Assert.True(fault is null or InputException, $"Cut to {length} bytes: {fault}");
            }
        });

    public void Dispose() => _files.Dispose();

    private static void Read(string path) => DatasetReader.Read(path);
}
