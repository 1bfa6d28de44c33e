using System.Buffers.Binary;
using GridCV.Formats.Files;

namespace GridCV.Formats.Images;

/// <summary>The segments of a JPEG file, up to the one that describes its picture.</summary>
internal sealed class JpegHeader
{
    private const int App1 = 0xE1, App3 = 0xE3;

    /// <summary>"FLIR", two more bytes, the segment's number from 0, and the number of the last.</summary>
    private const int FlirPrefix = 8;

    private const int ExifPrefix = 6;

    private readonly InputFile _file;
    private readonly List<(int Number, int Last, long Start, int Length)> _flir = [];
    private readonly (long Start, int Length)? _exif;

    private JpegHeader(InputFile file)
    {
        _file = file;
        using var stream = file.OpenAt(2);
        while (true)
        {
            var (marker, length) = NextSegment(stream);
            var start = stream.Position;
            var prefix = FlirRecord.Load(stream, start, Math.Min(length, FlirPrefix));
            if (marker is >= 0xC0 and <= 0xCF and not (0xC4 or 0xC8 or 0xCC))
            {
                Marker = marker;
                Description = prefix;
                return;
            }

            if (marker == App1 && prefix.Length == FlirPrefix && prefix.AsSpan().StartsWith("FLIR\0"u8))
            {
                _flir.Add((prefix[6], prefix[7], start + FlirPrefix, length - FlirPrefix));
            }
            else if (marker == App1 && prefix.AsSpan().StartsWith("Exif\0\0"u8))
            {
                _exif ??= (start + ExifPrefix, length - ExifPrefix);
            }

            OtherRawBytes += marker == App3 ? length : 0;
            stream.Position = start + length <= stream.Length ? start + length : throw new EndOfStreamException();
        }
    }

    /// <summary>The marker of the picture's description, which says how it is compressed.</summary>
    public int Marker { get; }

    /// <summary>The start of that description: the bits, the height, the width and the colours.</summary>
    public byte[] Description { get; }

    public bool HasFlirData => _flir.Count > 0;

    /// <summary>The bytes in APP3 segments, where DJI and others keep their counts.</summary>
    public long OtherRawBytes { get; }

    public static JpegHeader Of(InputFile file) => file.Cached(() => new JpegHeader(file));

    /// <summary>The EXIF data, which has the form of a TIFF file. Null if there is none.</summary>
    public InputFile? Exif()
    {
        using var stream = _file.Open();
        return _exif is var (start, length) ? _file.Part(FlirRecord.Load(stream, start, length)) : null;
    }

    /// <summary>FLIR's segments in their order, which together are an FFF file.</summary>
    public InputFile FlirData()
    {
        // A segment's number is one byte, and starts again in a file of more than 256.
        var segments = _flir.Count <= 256 ? _flir.OrderBy(segment => segment.Number).ToList() : _flir;
        if (Enumerable.Range(0, segments[0].Last + 1).Except(segments.Select(segment => segment.Number)).Any()
            || (segments.Count > 256 && segments.Index().Any(segment => segment.Item.Number != (byte)segment.Index)))
        {
            throw new InvalidDataException("a segment of its temperatures is missing");
        }

        var total = segments.Sum(segment => (long)segment.Length);
        var bytes = total <= Limits.FrameValues * 4L
            ? new byte[total]
            : throw new UnsupportedFileException($"it has {total:N0} bytes of FLIR's data", FlirReader.ExportThem);
        using var stream = _file.Open();
        var filled = 0;
        foreach (var segment in segments)
        {
            stream.Position = segment.Start;
            stream.ReadExactly(bytes, filled, segment.Length);
            filled += segment.Length;
        }

        return _file.Part(bytes);
    }

    /// <summary>Moves to the body of the next segment.</summary>
    private static (int Marker, int Length) NextSegment(Stream stream)
    {
        // A marker follows one or more bytes of all ones. Some cameras leave other bytes between the segments.
        var before = 0;
        var marker = 0;
        while (before != 0xFF || marker is 0 or 0xFF)
        {
            before = marker;
            marker = stream.ReadByte() is >= 0 and var next ? next : throw new EndOfStreamException();
        }

        Span<byte> length = stackalloc byte[2];
        stream.ReadExactly(length);
        return (marker, Math.Max(0, BinaryPrimitives.ReadUInt16BigEndian(length) - length.Length));
    }
}
