namespace GridCV.Formats.Files;

/// <summary>
/// Recognises a file's format from its first bytes. Extensions are not used, because many an .xls file is text and
/// many a .mat file is HDF5.
/// </summary>
/// <param name="formats">The formats, in the order in which they are tried.</param>
internal sealed class FormatList(IReadOnlyList<FileFormat> formats)
{
    private readonly string[] _families = [.. formats.Select(format => format.Family).OfType<string>().Distinct()];

    /// <summary>The extensions of all formats, in lower case and with their dot.</summary>
    public IReadOnlySet<string> Extensions { get; } = formats.SelectMany(format => format.Extensions).ToHashSet();

    /// <summary>The formats that are read, as a list in a sentence.</summary>
    public string Describe(string conjunction) => $"{string.Join(", ", _families[..^1])} {conjunction} {_families[^1]}";

    public FileFormat Recognise(Stream stream)
    {
        var head = new FileHead(stream);
        return formats.FirstOrDefault(format => format.Recognises(head))
            ?? new UnsupportedFormat($"damaged, or in none of the formats read: {Describe("and")}", _ => true);
    }
}
