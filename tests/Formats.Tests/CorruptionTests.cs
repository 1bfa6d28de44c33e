using System.Text;
using CsCheck;
using GridCV.Engine;

namespace GridCV.Formats.Tests;

/// <summary>
/// Valid files, cut and corrupted at random from a fixed seed, are read or refused: no crash, hang or large allocation.
/// </summary>
public sealed class CorruptionTests(WrittenFleet fleet) : IDisposable
{
    private const long MaxAllocation = 64 << 20;
    private const int Hang = 120_000;

    private static readonly int Cases = int.TryParse(
        Environment.GetEnvironmentVariable("GRIDCV_FUZZ_CASES"), out var cases)
        ? cases
        : 150;

    /// <summary>
    /// What is written over a file: any byte, the extremes of a length field, and what means something in text.
    /// </summary>
    private static readonly Gen<byte[]> Patches = Gen.OneOf(
        Gen.Byte.Array[1, 4],
        Gen.OneOf(0, 1, -1, int.MaxValue, int.MinValue, 1 << 24, 1 << 16, 127).Select(BitConverter.GetBytes),
        Gen.OneOf("\"", "\n", ",", ";", " ", ".", "-", "#", "/", ":", "e9", "999999", "'", "\r", "=")
            .Select(Encoding.ASCII.GetBytes));

    private readonly Files _files = new();

    public static TheoryData<string> WithChecksums =>
        ["stored.npz", "cells-compressed.mat", "array-compressed.mat", "png-16/unit1/cam2_u1_001_v1.png"];

    public static TheoryData<string> Others =>
    [
        "float32.npy", "fortran.npy", "float128.npy", "member-per-asset.npz", "array.mat", "cells.mat", "structs.mat",
        "cell-grid-compressed.mat", "mat4-per-frame/unit1/cam2_u1_001_v1.mat", "png-P/unit1/cam2_u1_001_v1.png",
        "tiff-8/unit1.tif", "tiff-16-deflate/unit1.tif",
    ];

    [Theory(Timeout = Hang)]
    [MemberData(nameof(WithChecksums))]
    public Task A_damaged_file_with_checksums_is_refused_or_read_rightly(string name)
    {
        var right = DatasetReader.Read(fleet[name]).Dataset;
        return Survives(File.ReadAllBytes(fleet[name]), path =>
        {
            // A damaged name may hide the frames and leave only the lives, which are then one frame of one row or
            // column.
            if (DatasetReader.Read(path).Dataset is { Rows: > 1, Columns: > 1 } data)
            {
                Expect.SameFrames(right, data);
            }
        });
    }

    [Theory(Timeout = Hang)]
    [MemberData(nameof(Others))]
    [InlineData("infratec-semicolons/unit1/cam2_u1_001_v1.asc")]
    [InlineData("fluke/unit1/cam2_u1_001_v1.txt")]
    [InlineData("flir-tools/unit1/cam2_u1_001_v1.csv")]
    public Task A_damaged_file_is_read_or_refused(string name) =>
        Survives(File.ReadAllBytes(fleet[name]), path => DatasetReader.Read(path));

    [Theory(Timeout = Hang)]
    [InlineData("Rig 7\nasset,time,temp,speed\na,1,20.5,1500\n\"a\",2,21.25,\nb,1,-3.5,990\nb,2,19,\"1,250\"\n")]
    [InlineData(
        "id;date;x\na;13/01/2024 08:00;1,5\na;14/01/2024 08:10;2,5\nb;15/01/2024 09:00;NA\nb;16/01/2024 09:00;3\n")]
    [InlineData("1 0.5 5.5 7\n1 1.0 6.5 7\n2 0.5 7.5 7\n2 1.5 8.5 7\n")]
    public Task A_damaged_table_is_read_or_refused(string text) =>
        Survives(Encoding.UTF8.GetBytes(text), path => DatasetReader.Read(path));

    [Theory(Timeout = Hang)]
    [InlineData("asset,life,failed,group\n1,10.5,yes,x\n2,\"1,250.5\",no,y\n")]
    [InlineData("98,5\n101,25\n")]
    public Task Damaged_lives_are_read_or_refused(string text)
    {
        var frames = _files.Npy("x.npy", "2, 1, 1, 1", 1, 2);
        return Survives(Encoding.UTF8.GetBytes(text), path => DatasetReader.Read(frames, path));
    }

    [Fact]
    public void A_binary_file_that_is_cut_short_never_gives_other_data()
    {
        string[] names =
            [
                .. WithChecksums.Concat(Others).Select(row => row.Data),
                "plain-earliest.h5",
                "gzip-latest.h5",
                "array-v73.mat",
            ];
        Expect.Each(names, name => name, name =>
        {
            var bytes = File.ReadAllBytes(fleet[name]);
            var right = DatasetReader.Read(fleet[name]).Dataset;
            for (var length = 0; length < bytes.Length; length += 1 + (bytes.Length / 40))
            {
                Refusing(
                    () => Expect.SameFrames(right, DatasetReader.Read(_files.Bytes("cut", bytes[..length])).Dataset));
            }
        });
    }

    public void Dispose() => _files.Dispose();

    private static void Refusing(Action read)
    {
        try
        {
            read();
        }
        catch (InputException refusal)
        {
            Assert.NotEmpty(refusal.Message);
        }
    }

    private Task Survives(byte[] valid, Action<string> read) => Task.Run(() =>
    {
        // Half of the damage falls on the first bytes, where the headers are.
        var places = Gen.OneOf(Gen.Int[0, valid.Length - 1], Gen.Int[0, Math.Min(valid.Length, 300) - 1]);
        var damage = Gen.Select(
            Gen.Select(places, Patches).Array[1, 3], Gen.Frequency((4, Gen.Const(valid.Length)), (1, places)));
        var random = new PCG(1, 2024);
        for (var i = 0; i < Cases; i++)
        {
            var (patches, length) = damage.Generate(random, null, out _);
            var bytes = valid.ToArray();
            foreach (var (at, patch) in patches)
            {
                patch.AsSpan(0, Math.Min(patch.Length, bytes.Length - at)).CopyTo(bytes.AsSpan(at));
            }

            var path = _files.Bytes("damaged", bytes[..length]);
            var before = GC.GetAllocatedBytesForCurrentThread();
            var fault = Record.Exception(() => Refusing(() => read(path)));
            var allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            var done =
                string.Join(", ", patches.Select(patch => $"{Convert.ToHexString(patch.Item2)} at {patch.Item1}"));
            Assert.True(
                fault is null && allocated < MaxAllocation,
                $"{done}, cut to {length}: allocated {allocated:N0} bytes. {fault}");
        }
    });
}
