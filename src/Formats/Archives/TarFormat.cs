using System.Formats.Tar;
using GridCV.Formats.Files;

namespace GridCV.Formats.Archives;

/// <summary>A tar archive of one file or of a folder.</summary>
internal sealed class TarFormat : FileFormat, IArchiveFormat
{
    private const int SignatureAt = 257;
    private const int KindAt = 156;
    private const int BlockSize = 512;

    /// <summary>A size is written in octal, so this allows 16 MB of notes on one file.</summary>
    private const int MaxNoteDigits = 8;

    private static readonly Range SizeField = 124..136;

    public override string Name => "a tar archive";

    public override string? Family => null;

    public bool IsCompression => false;

    public override bool Recognises(FileHead head) => head.Bytes.Length >= BlockSize
        && (head.Bytes[SignatureAt..].StartsWith("ustar\0"u8) || head.Bytes[SignatureAt..].StartsWith("ustar  \0"u8));

    public IEnumerable<ArchiveMember> ListMembers(InputFile file, Action<Stream> keepOpen)
    {
        var stream = file.Open();
        keepOpen(stream);
        using var reader = new TarReader(stream, leaveOpen: true);
        var members = new List<ArchiveMember>();
        var end = 0L;
        while (Next(reader, stream) is { } entry)
        {
            end = stream.Position;
            var name = entry.Name;
            members.AddRange(entry.EntryType switch
            {
                TarEntryType.RegularFile or TarEntryType.V7RegularFile or TarEntryType.ContiguousFile =>
                    [new ArchiveMember(name, () => entry.DataStream ?? Stream.Null)],
                TarEntryType.Directory => [new ArchiveMember($"{name}/", () => Stream.Null)],
                TarEntryType.GlobalExtendedAttributes => [],
                _ => [ArchiveMember.Link(name)],
            });
        }

        // A complete archive ends in blocks of zeros. Without them, whole files may be missing.
        return end + BlockSize <= file.Length ? members : throw new EndOfStreamException();
    }

    /// <summary>
    /// Long names and other notes come before an entry, behind headers of their own. The library allocates whatever
    /// size those claim, so it is checked first.
    /// </summary>
    private static TarEntry? Next(TarReader reader, Stream stream)
    {
        var start = stream.Position;
        Span<byte> header = stackalloc byte[BlockSize];
        while (stream.ReadAtLeast(header, BlockSize, throwOnEndOfStream: false) == BlockSize
            && "xgLK"u8.Contains(header[KindAt]))
        {
            var digits = header[SizeField].Trim(" \0"u8).TrimStart((byte)'0');
            var size = digits.Length <= MaxNoteDigits && !digits.ContainsAnyExceptInRange((byte)'0', (byte)'7')
                ? digits.ToArray().Aggregate(0, (number, digit) => (8 * number) + digit - '0')
                : throw new InvalidDataException("the notes on a file have an impossible size");
            stream.Position += (size + BlockSize - 1) / BlockSize * BlockSize;
        }

        stream.Position = start;
        return InputFile.CallLibrary(() => reader.GetNextEntry());
    }
}
