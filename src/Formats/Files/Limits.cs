using GridCV.Engine;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;

namespace GridCV.Formats.Files;

/// <summary>
/// Bounds on input, far above real use. What a header claims is checked against them before anything is allocated.
/// </summary>
internal static class Limits
{
    /// <summary>The values in a frame: 8,192 x 8,192.</summary>
    public const int FrameValues = 1 << 26;

    /// <summary>The assets of a dataset; the cells, fields or members of a file; the files of a folder.</summary>
    public const int Items = 5_000_000;

    /// <summary>The depth of cells, structs and groups, and the axes of an array.</summary>
    public const int Depth = 32;

    /// <summary>The characters in a line of text.</summary>
    public const int LineLength = 1 << 24;

    /// <summary>The decompressed bytes of one array.</summary>
    public const long ArrayBytes = 64L << 30;

    public const string SplitIt = "Split it into smaller files";

    public const string CropIt = "Crop or shrink the frames before you save them";

    /// <summary>Deflate cannot shrink data by more than this factor.</summary>
    private const int MaxDeflateRatio = 1032;

    /// <summary>
    /// The most bytes that stored data may expand to, as a guard against decompression bombs. Real data beyond 256 MB
    /// does not shrink 400 times.
    /// </summary>
    public static long Unpacked(long stored) => Math.Min(ArrayBytes, (256 << 20) + (400 * stored));

    /// <summary>The refusal of contents that are past <see cref="Unpacked"/>.</summary>
    public static UnsupportedFileException TooBlank(string contents) => new(
        $"it has {contents}, past the limit for a file of its size",
        "Save it without compression, or without its blank parts");

    /// <summary>Refuses compressed data that claims more than it can hold, or than <see cref="Unpacked"/>.</summary>
    public static void RequireInflatable(string what, long claimed, long compressed)
    {
        if (claimed < 0 || claimed > MaxDeflateRatio * compressed)
        {
            throw new InvalidDataException(
                $"{what} claims {claimed:N0} bytes, more than its {compressed:N0} compressed ones can hold");
        }

        if (claimed > Unpacked(compressed))
        {
            throw new UnsupportedFileException(
                $"{what} unpacks to {claimed:N0} bytes, past the limit for {compressed:N0} compressed ones",
                "If you trust it, save it without compression");
        }
    }

    /// <summary>The number of values in an array of this shape.</summary>
    public static long Count(IReadOnlyList<int> shape, int valueBytes)
    {
        if (shape.Count > Depth || shape.Any(length => length < 0))
        {
            throw shape.Count > Depth
                ? new UnsupportedFileException(
                    $"an array has {shape.Count} axes, past the limit of {Depth}", "Save it with at most four")
                : new InvalidDataException("an array has a negative length");
        }

        // Empty axes count as 1 here, so that they cannot hide an absurd length of the others.
        return shape.Aggregate((double)valueBytes, (bytes, length) => bytes * Math.Max(length, 1)) <= ArrayBytes
            ? shape.Aggregate(1L, (count, length) => count * length)
            : throw new UnsupportedFileException(
                $"it has an array of {Words.Shape(shape)}, past the limit of {ArrayBytes >> 30} GB", SplitIt);
    }

    public static FrameSize Frame(long rows, long columns) => (double)rows * columns <= FrameValues
        ? new FrameSize((int)rows, (int)columns)
        : throw new UnsupportedFileException(
            $"it has frames of {rows} x {columns}, past the limit of {FrameValues:N0} values", CropIt);

    /// <summary>The number of values in one asset's frames.</summary>
    public static int StreamLength(long frames, FrameSize size) => frames * size.Length <= Array.MaxLength
        ? (int)(frames * size.Length)
        : throw new InputException(
            $"An asset with {frames} frames of {size} is past the limit of {Array.MaxLength:N0} values. Use "
            + $"{ReadKeys.Crop} or {ReadKeys.Bin}.");

    public static void RequireMemory(long bytes)
    {
        const long AlwaysAvailable = 64 << 20;
        if (bytes > AlwaysAvailable && GC.GetGCMemoryInfo().TotalAvailableMemoryBytes is var available
            && bytes > 0.9 * available)
        {
            throw new InputException(
                $"The data needs more than this machine's {available >> 20:N0} MB of memory. Use {ReadKeys.Crop}, "
                + $"{ReadKeys.Bin} or {ReadKeys.Select}.");
        }
    }
}
