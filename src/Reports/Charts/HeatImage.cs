using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using GridCV.Engine.Models;
using GridCV.Reports.Markup;

namespace GridCV.Reports.Charts;

/// <summary>
/// Draws a raster in the colours of heated iron, from dark to light. It becomes a PNG inside the page, since a noisy
/// image would take ten times the space as shapes.
/// </summary>
/// <param name="Min">The value that is darkest.</param>
/// <param name="Max">The value that is lightest.</param>
internal sealed record HeatImage(double Min, double Max)
{
    private const int Levels = 64;

    private static readonly byte[][] Stops =
        [[8, 6, 40], [86, 16, 122], [190, 44, 92], [242, 120, 26], [252, 200, 56], [255, 252, 222]];

    /// <summary>Each level's red, green and blue, and then grey for a missing value.</summary>
    private static readonly byte[] Palette =
    [
        .. from level in Enumerable.Range(0, Levels)
           let place = level * (Stops.Length - 1.0) / Levels
           from part in Enumerable.Range(0, 3)
           select (byte)double.Lerp(Stops[(int)place][part], Stops[(int)place + 1][part], place % 1),
        128, 128, 128,
    ];

    private static readonly Raster Ramp = new(1, Levels, [.. Enumerable.Range(0, Levels).Select(at => at + 0.5)]);

    /// <summary>An SVG element that stretches the raster over a box at the origin.</summary>
    public Html Over(Raster raster, double width, double height) => $"""
        <image width='{width}' height='{height}' preserveAspectRatio='none' image-rendering='pixelated'
        href='data:image/png;base64,{Convert.ToBase64String(Png(raster))}'/>
        """;

    public static Html Legend(string dark, string light) => $"""
        <div class='legend'><span>{dark} <svg width='128' height='10' aria-hidden='true'>
        {new HeatImage(0, Levels).Over(Ramp, 128, 10)}
        </svg> {light}</span></div>
        """;

    private static byte[] BigEndian(int value)
    {
        var bytes = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32BigEndian(bytes, value);
        return bytes;
    }

    private static byte[] Chunk(ReadOnlySpan<byte> type, byte[] body) =>
        [.. BigEndian(body.Length), .. type, .. body, .. BigEndian((int)Crc32.HashToUInt32([.. type, .. body]))];

    private byte[] Png(Raster raster)
    {
        using var pixels = new MemoryStream();
        using (var deflater = new ZLibStream(pixels, CompressionLevel.Optimal, leaveOpen: true))
        {
            // Each row starts with the number of its filter, which is none.
            byte[] rows =
                [.. raster.Values.Chunk(raster.Columns).SelectMany(row => row.Select(LevelOf).Prepend((byte)0))];
            deflater.Write(rows);
        }

        return
        [
            0x89, .. "PNG\r\n\u001A\n"u8,
            .. Chunk("IHDR"u8, [.. BigEndian(raster.Columns), .. BigEndian(raster.Rows), 8, 3, 0, 0, 0]),
            .. Chunk("PLTE"u8, Palette), .. Chunk("IDAT"u8, pixels.ToArray()), .. Chunk("IEND"u8, []),
        ];
    }

    private byte LevelOf(double value) =>
        (byte)(double.IsNaN(value) ? Levels : Math.Clamp((int)(Levels * (value - Min) / (Max - Min)), 0, Levels - 1));
}
