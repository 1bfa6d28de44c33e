using System.Buffers.Binary;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace GridCV.Engine.Data;

/// <summary>
/// How a stored format begins: eight ASCII letters, a 32-bit version, a 32-bit length, and that much JSON.
/// </summary>
/// <param name="Magic">The eight letters.</param>
/// <param name="Version">The version that is written, and the newest that is read.</param>
/// <param name="Noun">What to call the format in a message.</param>
internal sealed record BinaryFormat(string Magic, int Version, string Noun)
{
    private const int PrefixLength = 16;
    public const int MaxJsonLength = 1 << 30;

    public byte[] Write<T>(T header, JsonTypeInfo<T> type) => Write(JsonSerializer.SerializeToUtf8Bytes(header, type));

    public byte[] Write(ReadOnlySpan<byte> json) => [.. PrefixFor(json.Length), .. json];

    /// <summary>What comes before JSON of a given length.</summary>
    /// <exception cref="InputException">The JSON is longer than <see cref="Read"/> accepts.</exception>
    public byte[] PrefixFor(long jsonLength)
    {
        if (jsonLength > MaxJsonLength)
        {
            throw new InputException(
                $"The {Noun} would take {jsonLength >> 20} MB, and the limit is {MaxJsonLength >> 20} MB. "
                + "Use fewer assets or frames.");
        }

        var prefix = new byte[PrefixLength];
        Encoding.ASCII.GetBytes(Magic, prefix);
        BinaryPrimitives.WriteInt32LittleEndian(prefix.AsSpan(8), Version);
        BinaryPrimitives.WriteInt32LittleEndian(prefix.AsSpan(12), (int)jsonLength);
        return prefix;
    }

    /// <summary>Reads the header from a stream of a known length, and says how many bytes follow it.</summary>
    public (T Header, long Following) Read<T>(Stream source, long length, JsonTypeInfo<T> type)
    {
        var (_, json, following) = ReadJson(source, length);
        return (Parse(json, type), following);
    }

    public T Parse<T>(byte[] json, JsonTypeInfo<T> type)
    {
        try
        {
            return JsonSerializer.Deserialize(json, type) ?? throw new JsonException();
        }
        catch (Exception fault) when (fault is JsonException or NotSupportedException)
        {
            throw Damaged("its header cannot be read");
        }
    }

    /// <summary>The same without parsing, for a format whose versions differ in their shape.</summary>
    public (int Version, byte[] Json, long Following) ReadJson(Stream source, long length)
    {
        Span<byte> prefix = stackalloc byte[PrefixLength];
        if (source.ReadAtLeast(prefix, PrefixLength, throwOnEndOfStream: false) < PrefixLength
            || !Ascii.Equals(prefix[..8], Magic))
        {
            throw new InputException($"This is not a GridCV {Noun}.");
        }

        var version = BinaryPrimitives.ReadInt32LittleEndian(prefix[8..]);
        if (version > Version)
        {
            throw new InputException(
                $"This {Noun} was written by a newer GridCV (format {version}; this one reads up to "
                + $"{Version}). Upgrade GridCV.");
        }

        var size = BinaryPrimitives.ReadInt32LittleEndian(prefix[12..]);
        if (version < 1 || size < 0 || size > Math.Min(MaxJsonLength, length - PrefixLength))
        {
            throw Damaged("it is shorter than its header says");
        }

        var json = new byte[size];
        return source.ReadAtLeast(json, size, throwOnEndOfStream: false) == size
            ? (version, json, length - PrefixLength - size)
            : throw Damaged("its header cannot be read");
    }

    public InputException Damaged(string sign) =>
        new($"The {Noun} is cut off or damaged: {sign}. Copy or make it again.");
}
