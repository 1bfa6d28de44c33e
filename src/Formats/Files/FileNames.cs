namespace GridCV.Formats.Files;

/// <summary>What the name of a file or folder says about it.</summary>
internal static class FileNames
{
    private static readonly string[] Wrappers = [".gz", ".zst", ".zip", ".tgz", ".tar"];
    private static readonly string[] Notes = ["readme", "license", "licence"];

    /// <summary>The file's name once it is unpacked: unit1.csv for unit1.csv.gz.</summary>
    public static string Unpacked(string path)
    {
        var name = Path.GetFileName(path);
        return IsPacked(name) ? Unpacked(Path.GetFileNameWithoutExtension(name)) : name;
    }

    public static bool IsPacked(string path) =>
        Wrappers.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    /// <summary>The name without its extensions: unit1 for unit1.csv.gz.</summary>
    public static string Stem(string path) => Path.GetFileNameWithoutExtension(Unpacked(path));

    /// <summary>The extension of the unpacked file, in lower case.</summary>
    public static string Extension(string path) => Path.GetExtension(Unpacked(path)).ToLowerInvariant();

    /// <summary>True for what operating systems and editors leave beside a user's files.</summary>
    public static bool IsHidden(string path) =>
        Path.GetFileName(path) is ['.', ..] or ['~', '$', ..] or "__MACOSX" or "@eaDir";

    public static bool IsNote(string path) => Notes.Contains(Stem(path), StringComparer.OrdinalIgnoreCase);
}
