using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using BitMiracle.LibJpeg.Classic;

namespace GridCV.Formats.Tests;

/// <summary>Writes an image as FLIR's cameras do, of a scene at no distance and with no window.</summary>
/// <param name="Columns">The width.</param>
/// <param name="Celsius">The temperatures, row by row.</param>
internal sealed record Flir(int Columns, params double[] Celsius)
{
    private const float R1 = 17_000, R2 = 0.0125f, B = 1430, Room = 293.15f;
    private const int Offset = -5000;

    public bool IsBigEndian { get; init; }

    /// <summary>Null for plain counts. For a PNG of them, whether it has the high byte first.</summary>
    public bool? PngIsBigEndian { get; init; }

    public float Emissivity { get; init; } = 0.9f;

    public bool IsCalibrated { get; init; } = true;

    public DateTime? Taken { get; init; }

    public int Rows => Celsius.Length / Columns;

    /// <summary>A frame of 6 x 8 that rises from this temperature by half a degree a pixel.</summary>
    public static Flir Ramp(double from = 20) => new(8, [.. Enumerable.Range(0, 48).Select(at => from + (at / 2.0))]);

    /// <summary>A grey JPEG of 16 x 24, with these application segments.</summary>
    public static byte[] Picture(params (int Marker, byte[] Body)[] segments)
    {
        using var stream = new MemoryStream();
        var encoder = new jpeg_compress_struct
        {
            Image_width = 24,
            Image_height = 16,
            Input_components = 1,
            In_color_space = J_COLOR_SPACE.JCS_GRAYSCALE,
        };
        encoder.jpeg_stdio_dest(stream);
        encoder.jpeg_set_defaults();
        encoder.jpeg_start_compress(write_all_tables: true);
        Array.ForEach(segments, segment => encoder.jpeg_write_marker(segment.Marker, segment.Body));
        encoder.jpeg_write_scanlines([.. Enumerable.Repeat(Enumerable.Repeat((byte)128, 24).ToArray(), 16)], 16);
        encoder.jpeg_finish_compress();
        return stream.ToArray();
    }

    /// <summary>An EXIF segment with nothing but DateTimeOriginal.</summary>
    public static (int, byte[]) Exif(DateTime taken) => (0xE1,
    [
        .. "Exif\0\0MM\0*"u8, 0, 0, 0, 8, 0, 1, 0x87, 0x69, 0, 4, 0, 0, 0, 1, 0, 0, 0, 26, 0, 0, 0, 0,
        0, 1, 0x90, 0x03, 0, 2, 0, 0, 0, 20, 0, 0, 0, 44, 0, 0, 0, 0,
        .. Encoding.ASCII.GetBytes($"{taken:yyyy:MM:dd HH:mm:ss}\0"),
    ]);

    public (int, byte[])[] Segments(int length = 500) => Fff().Chunk(length).ToList() is var parts
        ? [.. parts.Select((part, i) => (0xE1, (byte[])[.. "FLIR\0"u8, 1, (byte)i, (byte)(parts.Count - 1), .. part]))]
        : [];

    public byte[] Jpeg() => Picture(Segments());

    public byte[] Fff()
    {
        byte[] size = [.. Word(2), .. Word(Columns), .. Word(Rows), .. new byte[26]];
        byte[] camera = [.. size, .. new byte[1100]];
        void Put(int at, float value) => Long(BitConverter.SingleToInt32Bits(value)).CopyTo(camera, at);
        Put(32, Emissivity);
        Put(40, Room);
        Put(88, IsCalibrated ? R1 : 0);
        Put(92, B);
        Put(96, 1);
        Put(780, R2);
        Long(Offset).CopyTo(camera, 776);

        // The camera's clock is two hours ahead of the seconds that it stores.
        Long(Taken is { } taken ? (int)(taken.AddHours(-2) - DateTime.UnixEpoch).TotalSeconds : 0).CopyTo(camera, 900);
        Word(-120).CopyTo(camera, 908);
        var counts = Celsius.Select(
            one => (int)Math.Round((Emissivity * CountsAt(one + 273.15)) + ((1 - Emissivity) * CountsAt(Room))));
        byte[] raw = [.. size, .. PngIsBigEndian is { } order ? Png(counts, order) : counts.SelectMany(Word)];
        var subtype = PngIsBigEndian is not null ? 3 : IsBigEndian ? 1 : 2;
        return
        [
            .. "FFF\0"u8, .. new byte[16], .. Long(100), .. Long(64), .. Long(2), .. new byte[32],
            .. Entry(0x20, 1, 128, camera.Length), .. Entry(1, subtype, 128 + camera.Length, raw.Length),
            .. camera, .. raw,
        ];
    }

    private static double CountsAt(double kelvin) => (R1 / (R2 * (Math.Exp(B / kelvin) - 1))) - Offset;

    private static byte[] Bytes(int value, int count, bool isBigEndian) =>
        [.. Enumerable.Range(0, count).Select(at => (byte)(value >> (8 * (isBigEndian ? count - 1 - at : at))))];

    private static byte[] Chunk(ReadOnlySpan<byte> type, byte[] body)
    {
        byte[] chunk = [.. Bytes(body.Length, 4, true), .. type, .. body, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32BigEndian(chunk.AsSpan(^4), Crc32.HashToUInt32(chunk.AsSpan(4..^4)));
        return chunk;
    }

    private byte[] Word(int value) => Bytes(value, 2, IsBigEndian);

    private byte[] Long(int value) => Bytes(value, 4, IsBigEndian);

    private byte[] Entry(int type, int subtype, int start, int length) =>
        [.. Word(type), .. Word(subtype), .. Long(100), .. Long(1), .. Long(start), .. Long(length), .. new byte[12]];

    private byte[] Png(IEnumerable<int> counts, bool isBigEndian)
    {
        using var pixels = new MemoryStream();
        using (var deflater = new ZLibStream(pixels, CompressionLevel.Fastest, leaveOpen: true))
        {
            foreach (var row in counts.Chunk(Columns))
            {
                deflater.Write([0, .. row.SelectMany(count => Bytes(count, 2, isBigEndian))]);
            }
        }

        return
        [
            0x89, .. "PNG\r\n\u001A\n"u8,
            .. Chunk("IHDR"u8, [.. Bytes(Columns, 4, true), .. Bytes(Rows, 4, true), 16, 0, 0, 0, 0]),
            .. Chunk("IDAT"u8, pixels.ToArray()), .. Chunk("IEND"u8, []),
        ];
    }
}
