namespace GridCV.Formats.Files;

/// <summary>
/// Recognises a file's format from its first bytes. Extensions are not used, because many an .xls file is text and
/// many a .mat file is HDF5.
/// </summary>
/// <param name="formats">The formats, in the order in which they are tried.</param>
internal sealed class FormatList(IReadOnlyList<FileFormat> formats)
{
    private readonly string[] _families = [.. formats.Select(format => format.Family).OfType<string>().Distinct()];

    /// <summary>The format for which an extension, in lower case and with its dot, is usual; else null.</summary>
    public FileFormat? WithExtension(string extension) =>
        formats.FirstOrDefault(format => format.Extensions.Contains(extension));

    /// <summary>The formats that are read, as a list in a sentence.</summary>
    public string Describe(string conjunction) => $"{string.Join(", ", _families[..^1])} {conjunction} {_families[^1]}";

    public FileFormat Recognise(FileHead head) => formats.FirstOrDefault(format => format.Recognises(head))
        ?? new UnsupportedFormat(
            $"not supported: it is in none of the formats read, which are {Describe("and")}. Export it as one of them",
            _ => true);
}
