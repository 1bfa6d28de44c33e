using System.Formats.Tar;
using GridCV.Formats.Files;

namespace GridCV.Formats.Archives;

/// <summary>A tar archive of one file or of a folder.</summary>
internal sealed class TarFormat : FileFormat, IArchiveFormat
{
    private const int SignatureAt = 257;
    private const int BlockSize = 512;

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
        while (InputFile.CallLibrary(() => reader.GetNextEntry()) is { } entry)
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
}
