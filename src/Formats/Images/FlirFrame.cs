using GridCV.Formats.Files;
using GridCV.Formats.Options;

namespace GridCV.Formats.Images;

/// <summary>
/// One image in FLIR's own format: a header, a directory, and records. An FFF file is one such image, a SEQ file is
/// several in a row, and a radiometric JPEG carries one. The layout is that of ExifTool's table of FLIR tags.
/// </summary>
internal sealed record FlirFrame
{
    private const int HeaderLength = 64, EntryLength = 32, MaxEntries = 1024;
    private const int CountsType = 0x01, CameraType = 0x20;

    /// <summary>The size of the image comes before its counts.</summary>
    private const int CountsHeaderLength = 32;

    /// <summary>
    /// Seconds since 1970, milliseconds, and the minutes by which the camera's clock is behind those.
    /// </summary>
    private const int TimeAt = 900, TimeLength = 10;

    /// <summary>The most bytes that a recorder may leave between two images.</summary>
    private const int MaxPadding = 1 << 16;

    public static ReadOnlySpan<byte> Signature => "FFF\0"u8;

    public FrameSize Size { get; private init; }

    /// <summary>Where the counts lie. Null if the image has none.</summary>
    public (long Start, int Length)? Counts { get; private init; }

    /// <summary>Null if the directory and the record of the counts disagree.</summary>
    public bool? IsBigEndian { get; private init; }

    public FlirCalibration? Calibration { get; private init; }

    /// <summary>When it was taken, in seconds since 1970 on the camera's own clock. NaN if it does not say.</summary>
    public double Time { get; private init; } = double.NaN;

    /// <summary>Where its last record ends.</summary>
    private long End { get; init; }

    /// <summary>The images of a file. One without constants of its own has those of the image before it.</summary>
    public static List<FlirFrame> AllIn(InputFile file)
    {
        using var stream = file.Open();
        List<FlirFrame> frames = [];
        for (long? next = 0; next is { } start; next = NextAfter(frames[^1], start, stream))
        {
            var frame = frames.Count < Limits.Items
                ? At(stream, start)
                : throw new UnsupportedFileException($"it has more than {Limits.Items:N0} images", Limits.SplitIt);
            frames.Add(frame with { Calibration = frame.Calibration ?? frames.LastOrDefault()?.Calibration });
        }

        return frames.FindAll(frame => frame.Counts is not null);
    }

    public static FlirFrame At(Stream stream, long start)
    {
        var header = HeaderOf(FlirRecord.Load(stream, start, HeaderLength))
            ?? throw new InvalidDataException($"FLIR's header at byte {start:N0} is of no known version");
        var count = header.UInt32(28) is <= MaxEntries and var entries
            ? (int)entries
            : throw new InvalidDataException($"FLIR's directory claims {header.UInt32(28):N0} records");
        var place = start + header.UInt32(24);
        var directory = header with { Bytes = FlirRecord.Load(stream, place, count * EntryLength) };
        var frame = new FlirFrame { End = Math.Max(start + HeaderLength, place + directory.Bytes.Length) };
        for (var at = 0; at < directory.Bytes.Length; at += EntryLength)
        {
            var type = directory.UInt16(at);
            var position = start + directory.UInt32(at + 12);
            var length = (int)Math.Min(directory.UInt32(at + 16), Array.MaxLength);
            frame = type switch
            {
                CountsType or CameraType when position + length > stream.Length => throw new EndOfStreamException(),
                CountsType when frame.Counts is null =>
                    frame.WithCounts(stream, position, length, directory.UInt16(at + 2)),
                CameraType when frame.Calibration is null && length >= FlirCalibration.Length =>
                    frame.WithCamera(FlirRecord.Read(stream, position, Math.Min(length, TimeAt + TimeLength))),
                _ => frame,
            };
            var end = type == 0 ? 0 : Math.Min(position + length, stream.Length);
            frame = frame with { End = Math.Max(frame.End, end) };
        }

        return frame;
    }

    /// <summary>The version, which is 100 or a little more, shows the byte order.</summary>
    private static FlirRecord? HeaderOf(byte[] bytes) =>
        new FlirRecord(bytes, IsBigEndian: bytes[20] == 0) is var header
        && bytes.AsSpan().StartsWith(Signature) && header.UInt32(20) is >= 100 and < 200
            ? header
            : null;

    /// <summary>Where the next image starts. A gap that could hold a whole image is a damaged one.</summary>
    private static long? NextAfter(FlirFrame frame, long start, Stream stream)
    {
        var left = stream.Length - frame.End;
        var allowed = Math.Min(MaxPadding, (frame.End - start) / 2);
        foreach (var padding in new[] { 0, allowed })
        {
            var bytes = FlirRecord.Load(stream, frame.End, (int)Math.Min(left, padding + Signature.Length));
            if (bytes.AsSpan().IndexOf(Signature) is >= 0 and var found)
            {
                return frame.End + found;
            }
        }

        return left <= allowed
            ? null
            : throw new InvalidDataException($"no image starts at byte {frame.End:N0}, where the one before ends");
    }

    /// <summary>The directory's subtype is 1 for counts with the high byte first, and 2 for the low byte.</summary>
    private FlirFrame WithCounts(Stream stream, long position, int length, int subtype)
    {
        var record = FlirRecord.Read(stream, position, CountsHeaderLength);
        var size = Limits.Frame(record.UInt16(4), record.UInt16(2));
        return size.Length == 0 || length <= CountsHeaderLength
            ? throw new InvalidDataException("its thermal image has no pixels")
            : this with
            {
                Size = size,
                Counts = (position + CountsHeaderLength, length - CountsHeaderLength),
                IsBigEndian = subtype == (record.IsBigEndian ? 1 : 2) ? record.IsBigEndian : null,
            };
    }

    private FlirFrame WithCamera(FlirRecord record) => this with
    {
        Calibration = new FlirCalibration(record),
        Time = record.Bytes.Length < TimeAt + TimeLength || record.UInt32(TimeAt) == 0
            ? double.NaN
            : record.UInt32(TimeAt) + ((record.UInt32(TimeAt + 4) & 0xFFFF) / 1000.0)
                - (60.0 * (short)record.UInt16(TimeAt + 8)),
    };
}
