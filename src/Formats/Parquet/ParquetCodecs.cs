using System.Buffers.Binary;
using System.IO.Compression;
using GridCV.Formats.Files;
using K4os.Compression.LZ4;
using Snappier;
using ZstdSharp;

namespace GridCV.Formats.Parquet;

/// <summary>Decompresses Parquet's pages.</summary>
internal static class ParquetCodecs
{
    public const int None = 0;

    private const int SnappyCodec = 1;
    private const int Gzip = 2;
    private const int Lzo = 3;
    private const int Brotli = 4;
    private const int HadoopLz4 = 5;
    private const int Zstandard = 6;
    private const int RawLz4 = 7;

    /// <summary>Fills the output, which must have the very size that the input expands to.</summary>
    public static void Expand(long codec, ArraySegment<byte> input, Span<byte> output)
    {
        if (codec is Lzo or <= None or > RawLz4)
        {
            throw new UnsupportedFileException(
                $"it is compressed with {(codec == Lzo ? "LZO" : $"the codec {codec}")}",
                "Write it with Snappy or Zstandard");
        }

        try
        {
            if (output.IsEmpty || Written(codec, input, output) == output.Length)
            {
                return;
            }
        }
        catch (Exception fault) when (fault is InvalidDataException or ZstdException or ArgumentException
            or InvalidOperationException)
        {
            throw new InvalidDataException(InputFile.Undecodable, fault);
        }

        throw new InvalidDataException(InputFile.Undecodable);
    }

    /// <summary>The number of bytes written, or -1.</summary>
    private static int Written(long codec, ArraySegment<byte> input, Span<byte> output)
    {
        switch (codec)
        {
            case SnappyCodec:
                return Snappy.GetUncompressedLength(input) == output.Length ? Snappy.Decompress(input, output) : -1;
            case Gzip:
                using (var gzip = new GZipStream(
                    new MemoryStream(input.Array!, input.Offset, input.Count), CompressionMode.Decompress))
                {
                    // Reading on past the end has the checksum verified.
                    var count = gzip.ReadAtLeast(output, output.Length, throwOnEndOfStream: false);
                    return gzip.ReadByte() < 0 ? count : -1;
                }

            case Brotli:
                return BrotliDecoder.TryDecompress(input, output, out var written) ? written : -1;
            case Zstandard:
                using (var zstandard = new Decompressor())
                {
                    return zstandard.Unwrap(input, output);
                }

            // Some writers give the older codec's number to a bare block.
            case HadoopLz4 when ExpandHadoop(input, output):
                return output.Length;
            default:
                return LZ4Codec.Decode(input, output);
        }
    }

    /// <summary>Hadoop writes the size of a piece, and then its LZ4 blocks, each behind its stored size.</summary>
    private static bool ExpandHadoop(ReadOnlySpan<byte> input, Span<byte> output)
    {
        var left = 0;
        while (BinaryPrimitives.TryReadInt32BigEndian(input, out var size))
        {
            input = input[sizeof(int)..];
            if ((uint)size > (left == 0 ? output.Length : input.Length))
            {
                return false;
            }

            if (left == 0)
            {
                left = size;
                continue;
            }

            var written = LZ4Codec.Decode(input[..size], output[..left]);
            if (written < 0)
            {
                return false;
            }

            input = input[size..];
            output = output[written..];
            left -= written;
        }

        return input.IsEmpty && output.IsEmpty;
    }
}
