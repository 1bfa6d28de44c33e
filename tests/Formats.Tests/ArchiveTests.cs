using System.IO.Compression;
using System.Text;
using GridCV.Engine;
using ZstdSharp;

namespace GridCV.Formats.Tests;

/// <summary>Packed data is read as the same data unpacked, within the limits on size.</summary>
public sealed class ArchiveTests(WrittenFleet fleet) : IDisposable
{
    private const string Table = "asset,time,x\na,1,5\na,2,6\nb,1,7\n";
    private const string Lives = "asset,life\nb,4\na,3\n";

    private readonly Files _files = new();

    [Fact]
    public void Every_form_is_the_same_dataset_when_it_is_packed() =>
        Expect.Each(fleet.Forms, form => form.Path, form =>
        {
            var path = fleet[form.Path];
            var zip = Path.Combine(_files.Root, $"{form.Path}.zip");
            var packed = Directory.Exists(path)
                ? [zip]
                : Array.ConvertAll([".gz", ".zst", ".zip"], kind => Pack(form.Path + kind, File.ReadAllBytes(path)));
            if (Directory.Exists(path))
            {
                ZipFile.CreateFromDirectory(path, zip, CompressionLevel.Fastest, includeBaseDirectory: true);
            }

            var right = DatasetReader.Read(path, null, form.Options).Dataset.Hash;
            Assert.All(packed, one => Assert.Equal(right, DatasetReader.Read(one, null, form.Options).Dataset.Hash));
        });

    [Theory]
    [InlineData("gz", "gzip")]
    [InlineData("zst", "zstd")]
    public void A_table_and_its_lives_may_be_compressed_by_another_program(string extension, string method)
    {
        string Compressed(string name, string text)
        {
            var plain = _files.Text(name, text);
            DuckDb.Run($"COPY (FROM '{plain}') TO '{plain}.{extension}' (FORMAT csv, COMPRESSION {method})");
            return $"{plain}.{extension}";
        }

        AssertIsTheTable(DatasetReader.Read(Compressed("data.csv", Table), Compressed("lives.csv", Lives)));
    }

    [Fact]
    public void A_path_may_lead_into_an_archive()
    {
        var zip = Zip("plant.zip", ("plant/data.csv", Table), ("plant\\lives.csv", Lives));
        var lives = Path.Combine(zip, "plant", "lives.csv");
        AssertIsTheTable(DatasetReader.Read(Path.Combine(zip, "plant", "data.csv"), lives));
        AssertIsTheTable(DatasetReader.Read(zip, lives));
        Expect.Refused(() => DatasetReader.Read(zip, zip), "several files", "plant/data.csv");
        Expect.Refused(() => DatasetReader.Read(Path.Combine(zip, "data.csv")), "does not exist", "plant/data.csv");
    }

    [Fact]
    public void A_log_may_be_packed_or_lie_in_the_archive_of_the_data()
    {
        const string Readings =
            "machine,time,x\na,2024-01-01,5\na,2024-01-02,6\na,2024-01-03,7\nb,2024-01-01,8\nb,2024-01-02,9\n";
        const string Log = "machine,date\na,2024-01-02\n";
        static Dataset Read(string data, string log) =>
            DatasetReader.Read(data, null, new() { Failures = log }).Dataset;

        var right = Read(_files.Text("data.csv", Readings), _files.Text("log.csv", Log));
        var zip = Zip("plant.zip", ("data.csv", Readings), ("failures.csv", Log));
        Assert.Equal(["a#1", "a#2", "b#1"], right.Assets.Select(asset => asset.Name));
        Assert.Equal(right.Hash, Read(zip, Path.Combine(zip, "failures.csv")).Hash);
        Assert.Equal(
            right.Hash, Read(Path.Combine(zip, "data.csv"), Pack("log.csv.zst", Encoding.ASCII.GetBytes(Log))).Hash);
    }

    [Fact]
    public void Some_or_all_files_of_a_folder_may_be_compressed()
    {
        Pack("fleet/unit2.csv.gz", "time,x\n1,7\n"u8.ToArray());
        Pack("fleet/unit3.csv.zst", "time,x\n1,8\n"u8.ToArray());
        string Read() => Files.Shown(DatasetReader.Read(Path.Combine(_files.Root, "fleet")).Dataset);

        Assert.Equal("unit2 1:7; unit3 1:8", Read());
        _files.Text("fleet/unit1.csv", "time,x|1,5");
        Assert.Equal("unit1 1:5; unit2 1:7; unit3 1:8", Read());
    }

    [Theory]
    [InlineData(".gz")]
    [InlineData(".zst")]
    [InlineData(".zip")]
    public void A_table_that_is_cut_off_anywhere_is_never_read_in_part(string kind)
    {
        var rows = string.Concat(Enumerable.Range(1, 40).Select(time => $"a,{time},{time * time}\n"));
        var bytes = File.ReadAllBytes(Pack($"data.csv{kind}", Encoding.ASCII.GetBytes($"asset,time,x\n{rows}")));
        for (var length = 4; length < bytes.Length; length++)
        {
            Expect.Refused(() => DatasetReader.Read(_files.Bytes("cut", bytes[..length])), "cut off");
        }
    }

    [Fact]
    public void A_member_whose_name_climbs_out_is_skipped_and_never_written()
    {
        var outside = Path.Combine(_files.Root, "outside.csv");
        var climbing = Path.GetRelativePath(Path.GetTempPath(), outside);
        var zip = Zip(
            "in/fleet.zip", ("u1.csv", "1"), ("u2.csv", "2"), ("../u3.csv", "3"), (climbing, "4"), (outside, "5"));
        var result = DatasetReader.Read(zip);
        Assert.Equal("u1 1:1; u2 1:2", Files.Shown(result.Dataset));
        Expect.Noticed(result, "Skipped");
        Assert.Equal([zip], Directory.GetFiles(_files.Root, "*", SearchOption.AllDirectories));
    }

    [Fact]
    public void Unpacking_stops_at_the_limit()
    {
        // Frames may follow one another, so a megabyte of zeros is repeated.
        using var compressor = new Compressor();
        var megabyte = compressor.Wrap(new byte[1 << 20]).ToArray();
        var bomb = _files.Bytes("bomb.zst", [.. Enumerable.Repeat(megabyte, 2000).SelectMany(frame => frame)]);
        Expect.Refused(() => DatasetReader.Read(bomb), bomb, "unpacks past the limit");
    }

    [Fact]
    public void Archives_within_archives_are_limited()
    {
        var bytes = Encoding.ASCII.GetBytes(Table);
        for (var depth = 1; depth <= 4; depth++)
        {
            var path = Pack(depth % 2 == 0 ? "data.gz" : "data.zip", bytes);
            Assert.Equal(2, DatasetReader.Read(path).Dataset.Assets.Count);
            bytes = File.ReadAllBytes(path);
        }

        Expect.Refused(() => DatasetReader.Read(Pack("deep.zst", bytes)), "more than 4 deep");
    }

    [Fact]
    public void An_archive_with_no_file_or_with_one_name_twice_is_refused()
    {
        Expect.Refused(() => DatasetReader.Read(Zip("empty.zip")), "empty.zip holds no data");
        Expect.Refused(() => DatasetReader.Read(Zip("twice.zip", ("a.csv", "1"), ("a.csv", "2"))), "\"a.csv\" twice");
    }

    public void Dispose() => _files.Dispose();

    private static void AssertIsTheTable(ReadResult result)
    {
        Assert.Equal("a 1:5 2:6; b 1:7", Files.Shown(result.Dataset));
        Assert.Equal([3, 4], result.Dataset.Assets.Select(asset => asset.Life));
    }

    private string Zip(string name, params (string Name, string Text)[] members) =>
        Zip(name, members.Select(member => (member.Name, Encoding.ASCII.GetBytes(member.Text))));

    private string Zip(string name, IEnumerable<(string Name, byte[] Bytes)> members)
    {
        using var packed = new MemoryStream();
        using (var archive = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (var member in members)
            {
                using var stream = archive.CreateEntry(member.Name).Open();
                stream.Write(member.Bytes);
            }
        }

        return _files.Bytes(name, packed.ToArray());
    }

    /// <summary>Packs one file in the way that the name's extension stands for.</summary>
    private string Pack(string name, byte[] bytes)
    {
        var kind = Path.GetExtension(name);
        if (kind == ".zip")
        {
            return Zip(name, [(Path.GetFileNameWithoutExtension(name), bytes)]);
        }

        using var packed = new MemoryStream();
        using (Stream stream = kind == ".gz"
            ? new GZipStream(packed, CompressionLevel.Fastest)
            : new CompressionStream(packed))
        {
            stream.Write(bytes);
        }

        return _files.Bytes(name, packed.ToArray());
    }
}
