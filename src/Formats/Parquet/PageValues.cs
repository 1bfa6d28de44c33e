using System.Runtime.InteropServices;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Parquet;

/// <summary>
/// Decodes the values of a Parquet page. Each becomes a long: an integer, the bits of a float, or the place of a run of
/// bytes in an array that the page's values share.
/// </summary>
internal static class PageValues
{
    public const int Plain = 0;
    public const int Runs = 3;

    private const int OldDictionary = 2;
    private const int Deltas = 5;
    private const int DeltaLengths = 6;
    private const int DeltaPrefixes = 7;
    private const int Dictionary = 8;
    private const int ByteStreams = 9;

    public static ReadOnlySpan<byte> BytesOf(long value, byte[] shared) =>
        shared.AsSpan((int)(value >> 32), (int)value);

    /// <summary>Fills in the values.</summary>
    /// <param name="page">Their bytes.</param>
    /// <param name="encoding">The number of their encoding in the format's definition.</param>
    /// <param name="field">Their column.</param>
    /// <param name="dictionary">The values of the column's dictionary page, and the bytes that those share.</param>
    /// <param name="values">Receives them. Empty cells have none.</param>
    /// <returns>The bytes that they share.</returns>
    public static byte[] Decode(
        PageBytes page, long encoding, ParquetField field, (long[] Values, byte[] Bytes) dictionary, Span<long> values)
    {
        switch (encoding, field.Type)
        {
            case var _ when values.IsEmpty:
                break;
            case (Plain, _):
                ReadPlain(page, field, values);
                break;
            case (Dictionary or OldDictionary, _):
                page.ReadRuns(page.Byte(), values);
                foreach (ref var value in values)
                {
                    value = value < dictionary.Values.Length ? dictionary.Values[value] : throw PageBytes.Garbled();
                }

                return dictionary.Bytes;
            case (Runs, ParquetType.Boolean):
                page.Part(page.Int()).ReadRuns(bits: 1, values);
                break;
            case (Deltas, ParquetType.Int32 or ParquetType.Int64):
                page.ReadDeltas(values);
                break;
            case (DeltaLengths, ParquetType.Bytes):
                ReadByLengths(page, values);
                break;
            case (DeltaPrefixes, ParquetType.Bytes or ParquetType.FixedBytes):
                return ReadByPrefixes(page, field, values);
            case (ByteStreams, not (ParquetType.Boolean or ParquetType.Bytes)):
                var joined = JoinStreams(page, field.Size, values.Length);
                ReadPlain(new PageBytes(joined, 0, joined.Length), field, values);
                return joined;
            default:
                throw new UnsupportedFileException(
                    $"the column {Words.Quote(field.Name)} has the encoding {encoding}",
                    "Write it with plain or dictionary encoding");
        }

        return page.Array;
    }

    private static long Take(PageBytes page, int length)
    {
        var start = page.Position;
        return ((long)start << 32) | (uint)page.Take(length).Length;
    }

    private static void ReadPlain(PageBytes page, ParquetField field, Span<long> values)
    {
        switch (field.Type)
        {
            case ParquetType.Boolean:
                PageBytes.Unpack(page.Take((values.Length + 7) / 8), bits: 1, values);
                break;
            case ParquetType.Int64 or ParquetType.Double:
                page.Take(8L * values.Length).CopyTo(MemoryMarshal.AsBytes(values));
                break;
            default:
                foreach (ref var value in values)
                {
                    value = field.Type is ParquetType.Int32 or ParquetType.Float
                        ? page.Int()
                        : Take(page, field.Type == ParquetType.Bytes ? page.Int() : field.Size);
                }

                break;
        }
    }

    private static void ReadByLengths(PageBytes page, Span<long> values)
    {
        page.ReadDeltas(values);
        foreach (ref var value in values)
        {
            value = Take(page, (int)value);
        }
    }

    /// <summary>Each value is so many bytes of the one before it, and then bytes of its own.</summary>
    private static byte[] ReadByPrefixes(PageBytes page, ParquetField field, Span<long> values)
    {
        var prefixes = new long[values.Length];
        page.ReadDeltas(prefixes);
        ReadByLengths(page, values);
        var size = 0L;
        var previous = 0L;
        for (var i = 0; i < values.Length; i++)
        {
            previous = (ulong)prefixes[i] <= (ulong)previous ? prefixes[i] + (int)values[i] : -1;
            size += previous >= 0 && (field.Type == ParquetType.Bytes || previous == field.Size)
                ? previous
                : throw PageBytes.Garbled();
        }

        var shared = size <= Math.Min(Limits.Unpacked(page.Array.Length), Array.MaxLength)
            ? new byte[size]
            : throw Limits.TooBlank($"a page of {size:N0} bytes");
        var written = new PageBytes(shared, 0, shared.Length);
        for (var i = 0; i < values.Length; i++)
        {
            var prefix = (int)prefixes[i];
            BytesOf(i == 0 ? 0 : values[i - 1], shared)[..prefix].CopyTo(shared.AsSpan(written.Position));
            BytesOf(values[i], page.Array).CopyTo(shared.AsSpan(written.Position + prefix));
            values[i] = Take(written, prefix + (int)values[i]);
        }

        return shared;
    }

    /// <summary>The page holds all the values' first bytes, then all their second bytes, and so on.</summary>
    private static byte[] JoinStreams(PageBytes page, int size, int count)
    {
        var joined = page.Left == (long)size * count ? new byte[page.Left] : throw PageBytes.Garbled();
        for (var place = 0; place < size; place++)
        {
            var stream = page.Take(count);
            for (var i = 0; i < count; i++)
            {
                joined[(i * size) + place] = stream[i];
            }
        }

        return joined;
    }
}
