using System.IO.Compression;
using GridCV.Formats.Files;

namespace GridCV.Formats.Archives;

/// <summary>A zip archive of one file or of a folder.</summary>
internal sealed class ZipFormat : FileFormat, IArchiveFormat
{
    public override string Name => "a zip archive";

    public override string? Family => null;

    public bool IsCompression => false;

    public override bool Recognises(FileHead head) => head.IsZip;

    public IEnumerable<ArchiveMember> ListMembers(InputFile file, Action<Stream> keepOpen)
    {
        var stream = file.Open();
        keepOpen(stream);
        return new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true).Entries.Select(entry => IsLink(entry)
            ? ArchiveMember.Link(entry.FullName)
            : new ArchiveMember(entry.FullName, () => new ZipMember(entry, file.Length)));
    }

    /// <summary>Unix programs keep the kind of file in the top four bits of the attributes.</summary>
    private static bool IsLink(ZipArchiveEntry entry) => entry.ExternalAttributes >>> 28 == 0xA;
}
