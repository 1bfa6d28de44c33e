using System.Buffers;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;

namespace GridCV.Engine.Data;

/// <summary>
/// The content hash of a dataset: the SHA-256 of a description of it, followed by the SHA-256 of each asset's values.
/// </summary>
/// <remarks>
/// Stores and registries hold these hashes, so the description is written out here and follows no type's shape. Write a
/// new fact only for the datasets that have it. All others then keep their hash.
/// </remarks>
internal static class DatasetIdentity
{
    /// <summary>The most doubles that are viewed as bytes at once; a span of bytes cannot pass 2 GB.</summary>
    private const int MaxValuesAtOnce = 1 << 24;

    private static readonly BinaryFormat Prefix = new("GridCV-D", Version: 1, "dataset");

    public static string Hash(Dataset dataset)
    {
        using var whole = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        whole.AppendData(Prefix.Write(Describe(dataset)));
        var parts = new byte[dataset.Assets.Count][];
        Parallel.For(0, parts.Length, index => parts[index] = HashOfValues(dataset.Assets[index]));
        Array.ForEach(parts, whole.AppendData);
        return Convert.ToHexStringLower(whole.GetHashAndReset());
    }

    private static ReadOnlySpan<byte> Describe(Dataset dataset)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer);
        json.WriteStartObject();
        json.WriteNumber("rows", dataset.Rows);
        json.WriteNumber("columns", dataset.Columns);
        json.WriteNumber("frameInterval", dataset.FrameInterval);
        json.WriteNumber("timeOffset", dataset.TimeOffset);
        json.WriteList("channels", dataset.Channels, json.WriteStringValue);
        json.WriteMap("metadata", dataset.Metadata, json.WriteStringValue);
        json.WriteList("assets", dataset.Assets, asset => Describe(asset, json));
        json.WriteEndObject();
        json.Flush();
        return buffer.WrittenSpan;
    }

    private static void Describe(Asset asset, Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteString("name", asset.Name);
        json.WriteList("frames", MemoryMarshal.ToEnumerable(asset.FrameNumbers), json.WriteNumberValue);
        json.WriteNumberOrNull("life", asset.Life);
        json.WriteBoolean("failed", asset.Failed);
        json.WriteString("group", asset.Group);
        if (asset.Attributes.Count > 0)
        {
            json.WriteMap("attributes", asset.Attributes, value => AttributeJson.Write(json, value));
        }

        if ((asset.Mode ?? asset.Part) is not null)
        {
            json.WriteString("mode", asset.Mode);
            json.WriteString("part", asset.Part);
        }

        json.WriteEndObject();
    }

    private static byte[] HashOfValues(Asset asset)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var rest = asset.Values.Span;
        while (!rest.IsEmpty)
        {
            var count = Math.Min(MaxValuesAtOnce, rest.Length);
            hash.AppendData(MemoryMarshal.AsBytes(rest[..count]));
            rest = rest[count..];
        }

        return hash.GetHashAndReset();
    }
}
