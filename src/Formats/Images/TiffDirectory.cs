using System.Text;
using BitMiracle.LibTiff.Classic;

namespace GridCV.Formats.Images;

/// <summary>The fields of one page of a TIFF file. Their values are read when they are asked for.</summary>
/// <param name="file">The file.</param>
/// <param name="position">Where the directory stands.</param>
/// <param name="fields">The fields.</param>
/// <param name="next">Where the next directory stands; 0 after the last.</param>
internal sealed class TiffDirectory(
    TiffFile file, long position, Dictionary<TiffTag, TiffDirectory.Field> fields, long next)
{
    public TiffFile File => file;

    public long Position => position;

    public long Next => next;

    /// <summary>True for a thumbnail or a mask, which is no frame.</summary>
    public bool IsAuxiliary => (Number(TiffTag.SUBFILETYPE) & (int)(FileType.REDUCEDIMAGE | FileType.MASK)) != 0;

    /// <summary>The number of a field's values; 0 if the page lacks it.</summary>
    public long Count(TiffTag tag) => fields.GetValueOrDefault(tag)?.Count ?? 0;

    public byte[] Bytes(TiffTag tag) => fields.GetValueOrDefault(tag)?.Load() ?? [];

    public long[] Numbers(TiffTag tag) => fields.TryGetValue(tag, out var found)
        ? [.. found.Load().Chunk(found.Size).Select(bytes => file.Number(bytes))]
        : [];

    /// <summary>A field's first value, or the largest that an int holds.</summary>
    public int Number(TiffTag tag, int otherwise = 0) =>
        Numbers(tag) is [var first, ..] ? (int)Math.Min((ulong)first, int.MaxValue) : otherwise;

    public string Text(TiffTag tag) => Encoding.Latin1.GetString(Bytes(tag)).Split('\0')[0];

    /// <param name="Size">The bytes in one value.</param>
    /// <param name="Count">The number of values.</param>
    /// <param name="Load">Reads the values' bytes.</param>
    internal sealed record Field(int Size, long Count, Func<byte[]> Load);
}
