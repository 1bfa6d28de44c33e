namespace GridCV.Formats.Files;

/// <summary>The bytes of a file on disk, of a pipe, or of a member of an archive.</summary>
/// <param name="Name">The file's own name, which for a member is not the archive's.</param>
/// <param name="Open">Gives a new stream that can seek.</param>
internal sealed record FileContents(string Name, Func<Stream> Open);
