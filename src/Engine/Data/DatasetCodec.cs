using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace GridCV.Engine.Data;

/// <summary>
/// A dataset as bytes, for the trip to a cluster: a JSON header in an <see cref="BinaryFormat"/>, then each asset's
/// values as little-endian doubles.
/// </summary>
internal static partial class DatasetCodec
{
    /// <summary>
    /// Version 2 adds attributes, and version 3 modes and parts. A dataset is written as the lowest version that holds
    /// it, which older silos may read.
    /// </summary>
    private static readonly BinaryFormat Format = new("GridCV-D", Version: 3, "dataset");

    /// <summary>The encoded dataset in pieces of one size, made one at a time. The last may be shorter.</summary>
    public static IEnumerable<ReadOnlyMemory<byte>> Chunks(Dataset dataset, int chunkSize)
    {
        var chunk = new byte[chunkSize];
        var used = 0;
        var header = HeaderOf(dataset);
        for (var part = -1; part < dataset.Assets.Count; part++)
        {
            var length = part < 0 ? header.Length : (long)dataset.Assets[part].Values.Length * sizeof(double);
            for (long done = 0; done < length;)
            {
                var count = (int)Math.Min(length - done, chunkSize - used);
                var source = part < 0
                    ? header.AsSpan((int)done, count)
                    : BytesOf(dataset.Assets[part].Values.Span, done, count);
                source.CopyTo(chunk.AsSpan(used));
                done = done + count;
                used = used + count;
                if (used == chunkSize)
                {
                    yield return chunk;
                    chunk = new byte[chunkSize];
                    used = 0;
                }
            }
        }

        if (used > 0)
        {
            yield return chunk.AsMemory(0, used);
        }
    }

    /// <summary>The total length of <see cref="Chunks"/>.</summary>
    public static long Length(Dataset dataset) =>
        HeaderOf(dataset).Length + dataset.Bytes;

    /// <summary>Reads a dataset of a known length, which bounds what its header may claim.</summary>
    public static Dataset Read(Stream source, long length)
    {
        var (header, rest) = Format.Read(source, length, HeaderJson.Default.Header);
        var frameSize = (long)header.Rows * header.Columns;
        if (header.Rows < 1 || header.Columns < 1
            || header.Assets.Any(asset => asset is null || asset.Frames.Length * (double)frameSize > Array.MaxLength)
            || header.Assets.Sum(asset => (double)asset.Frames.Length) * frameSize * sizeof(double) != rest)
        {
            throw Format.Damaged("its header does not match its length");
        }

        var assets = header.Assets.Select(asset =>
        {
            var values = GC.AllocateUninitializedArray<double>((int)(asset.Frames.Length * frameSize));
            for (var done = 0; done < values.Length; done += Math.Min(Piece, values.Length - done))
            {
                source.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan(done, Math.Min(Piece, values.Length - done))));
            }

            return new Asset(asset.Name, asset.Frames, values)
            {
                Life = asset.Life,
                Failed = asset.Failed,
                Group = asset.Group,
                Attributes = asset.Attributes ?? [],
                Mode = asset.Mode,
                Part = asset.Part,
            };
        });
        return new Dataset(header.Rows, header.Columns, assets)
        {
            FrameInterval = header.FrameInterval,
            TimeOffset = header.TimeOffset,
            Channels = header.Channels,
            Metadata = header.Metadata,
        };
    }

    /// <summary>The most doubles viewed as bytes at once; a span of bytes cannot pass 2 GB.</summary>
    private const int Piece = 1 << 24;

    private static ReadOnlySpan<byte> BytesOf(ReadOnlySpan<double> values, long start, int count)
    {
        var rest = values[(int)(start / sizeof(double))..];
        var covering = rest[..Math.Min(rest.Length, (count / sizeof(double)) + 2)];
        return MemoryMarshal.AsBytes(covering).Slice((int)(start % sizeof(double)), count);
    }

    private static byte[] HeaderOf(Dataset dataset) => FormatOf(dataset).Write(
        new Header(
            dataset.Rows, dataset.Columns, dataset.FrameInterval, dataset.TimeOffset, dataset.Channels,
            dataset.Metadata.OrderBy(entry => entry.Key, StringComparer.Ordinal).ToDictionary(),
            [.. dataset.Assets.Select(
                HeaderOf)]),
        HeaderJson.Default.Header);

    private static BinaryFormat FormatOf(Dataset dataset) =>
        FailureModes.AreIn(dataset) ? Format
        : dataset.Assets.Any(asset => asset.Attributes.Count > 0) ? Format with { Version = 2 }
        : Format with { Version = 1 };

    private static AssetHeader HeaderOf(Asset asset) =>
        new(asset.Name, asset.FrameNumbers.ToArray(), asset.Life, asset.Failed, asset.Group)
        {
            Mode = asset.Mode,
            Part = asset.Part,
            Attributes = asset.Attributes.Count == 0
                ? null
                : asset.Attributes.OrderBy(entry => entry.Key, StringComparer.Ordinal).ToDictionary(),
        };

    private sealed record Header(
        int Rows, int Columns, double FrameInterval, double TimeOffset, IReadOnlyList<string>? Channels,
        Dictionary<string, string> Metadata, AssetHeader[] Assets);

    private sealed record AssetHeader(string Name, int[] Frames, double? Life, bool Failed, string? Group)
    {
        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public Dictionary<string, AttributeValue>? Attributes { get; init; }

        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public string? Mode { get; init; }

        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public string? Part { get; init; }
    }

    [JsonSourceGenerationOptions(
        JsonSerializerDefaults.Web, RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true,
        Converters = [typeof(AttributeJson)])]
    [JsonSerializable(typeof(Header))]
    private sealed partial class HeaderJson : JsonSerializerContext;
}
