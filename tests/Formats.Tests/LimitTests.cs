using System.Buffers.Binary;
using System.IO.Hashing;
using GridCV.Formats.Files;

namespace GridCV.Formats.Tests;

/// <summary>
/// Input that is past a limit, or claims more than it holds, is refused before anything large is allocated.
/// </summary>
public sealed class LimitTests : IDisposable
{
    private readonly Files _files = new();

    [Theory]
    [InlineData("'<f8', 'fortran_order': False, 'shape': (500, 15, 210, 210)", "only 16 follow")]
    [InlineData("'<f8', 'fortran_order': False, 'shape': (2000000000, 2000000000, 2000000000)", "limit of 64 GB")]
    [InlineData("'<f8', 'fortran_order': False, 'shape': (99999999999999999999,)", "past the limit of 2,147,483,647")]
    [InlineData("'<f8', 'fortran_order': False, 'shape': (1,)", "8 bytes follow")]
    [InlineData("'|O', 'fortran_order': False, 'shape': (2,)", "pickled")]
    [InlineData("'<c16', 'fortran_order': False, 'shape': (1,)", "complex")]
    [InlineData("[('a', '<f8')], 'fortran_order': False, 'shape': (2,)", "records")]
    public void A_NumPy_header_is_checked(string header, string words) =>
        Refused(Files.NpyBytes(header, new byte[16]), words);

    [Fact]
    public void A_compressed_MAT_variable_cannot_claim_more_than_deflate_yields() =>
        Refused(
            Mat5.File(Mat5.Compressed(Mat5.Array(6, [8000, 8000], Mat5.Element(9, [], 512_000_000), 512_000_100))),
            "claims 512,000,100 bytes");

    [Fact]
    public void A_decompression_bomb_is_refused_unopened()
    {
        // 3 MB could inflate to 2 GB, but only if nearly all of it were blank.
        var noise = new byte[3_000_000];
        new Random(1).NextBytes(noise);
        var array = Mat5.Array(6, [500, 500, 10, 100], Mat5.Element(9, noise, 2_000_000_000), 2_000_000_100);
        Refused(Mat5.File(Mat5.Compressed(array)), "past the limit for 3,0");
    }

    [Fact]
    public void A_MAT_array_must_hold_its_shape() =>
        Refused(Mat5.File(Mat5.Array(6, [8000, 8000], Mat5.Element(9, new byte[8]))), "8000 x 8000");

    [Fact]
    public void A_cell_array_must_hold_its_cells() =>
        Refused(Mat5.File(Mat5.Array(1, [40_000, 40_000], [])), "cut off");

    [Fact]
    public void Nesting_is_limited() => Refused(
        Mat5.File(Enumerable.Range(0, 100).Aggregate(Mat5.Element(14, []), (inner, _) => Mat5.Array(1, [1, 1], inner))),
        "32 levels");

    [Theory]
    [InlineData(8000, "more than its")]
    [InlineData(100_000, "past the limit")]
    public void A_PNG_cannot_claim_more_pixels_than_it_holds(int side, string words)
    {
        static byte[] Word(uint value) => BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(value));
        static byte[] Chunk(byte[] chunk) =>
            [.. Word((uint)chunk.Length - 4), .. chunk, .. Word(Crc32.HashToUInt32(chunk))];

        var header = Chunk([.. "IHDR"u8, .. Word((uint)side), .. Word((uint)side), 16, 0, 0, 0, 0]);
        Refused(
            [0x89, .. "PNG\r\n\x1a\n"u8, .. header, .. Chunk([.. "IDAT"u8, 0x78, 0x9C]), .. Chunk([.. "IEND"u8])],
            words);
    }

    [Theory]
    [InlineData(new byte[] { }, "is empty")]
    [InlineData(new byte[] { 0xFF, 0xD8, 0xFF, 0xE0 }, "cut off")]
    [InlineData(new byte[] { 0x80, 4, 0x95 }, "pickle")]
    [InlineData(new byte[] { 0x1F, 0x8B, 8 }, "cut off")]
    [InlineData(
        new byte[] { 0xFD, 0x37, 0x7A, 0x58, 0x5A, 0 }, "xz, 7-Zip, RAR or LZ4, which is not supported. Unpack")]
    [InlineData(new byte[] { 0x43, 0x44, 0x46, 1, 0 }, "netCDF file, which is not supported. Convert")]
    [InlineData(new byte[] { 1, 2, 3, 4 }, "not supported: it is in none of the formats")]
    public void What_is_not_read_is_named(byte[] bytes, string words) => Refused(bytes, words);

    [Fact]
    public void An_endless_line_is_refused() =>
        Expect.Refused(() => _files.Read(new string('1', Limits.LineLength + 1)), "line 1 is past the limit");

    public void Dispose() => _files.Dispose();

    private void Refused(byte[] bytes, string words)
    {
        var path = _files.Bytes("input", bytes);
        var before = GC.GetAllocatedBytesForCurrentThread();
        Expect.Refused(() => DatasetReader.Read(path), path, words);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 4 << 20);
    }
}
