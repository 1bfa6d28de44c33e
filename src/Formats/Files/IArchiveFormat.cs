namespace GridCV.Formats.Files;

/// <summary>A file format that holds other files. A compressed file is an archive with one member.</summary>
internal interface IArchiveFormat
{
    /// <summary>True for a format that can only hold one file, so that no path leads into it.</summary>
    bool IsCompression { get; }

    /// <summary>Lists the members. They are opened one at a time.</summary>
    /// <param name="file">The archive.</param>
    /// <param name="keepOpen">Takes a stream that the members need, and closes it when the read ends.</param>
    IEnumerable<ArchiveMember> ListMembers(InputFile file, Action<Stream> keepOpen);
}

/// <summary>A file in an archive.</summary>
/// <param name="Name">Its path in the archive.</param>
/// <param name="Open">Starts unpacking it. Damage shows as an exception by the end of the stream.</param>
internal sealed record ArchiveMember(string Name, Func<Stream> Open)
{
    /// <summary>A link, which is never followed.</summary>
    public static ArchiveMember Link(string name) => new(
        name, () => throw new UnsupportedFileException("it is a link", "Pack the file that it stands for instead"));
}
