using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;
using GridCV.Formats.Text;

namespace GridCV.Formats.Folders;

/// <summary>Lists a folder's data files in natural order, leaving out notes, previews and hidden files.</summary>
/// <param name="root">The folder that the user named.</param>
/// <param name="lives">The lives file, which may lie among the data.</param>
/// <param name="context">The read.</param>
internal sealed class FolderListing(string root, string? lives, ReadContext context)
{
    private static readonly string[] NonDataNames =
        [
            "readme", "note", "notes", "license", "licence", "info", "log", "metadata", "settings", "labels", "summary",
            "results",
        ];

    private readonly List<string> _skipped = [];

    /// <summary>What was left out, in words; null when nothing was.</summary>
    public string? Skipped => _skipped.Count == 0
        ? null
        : $"Skipped in {root}, as not data: {Words.Some(_skipped.Distinct().Order(NaturalOrder.Instance), 8)}.";

    public List<string> Folders(string folder) =>
        [.. Entries(folder, Directory.EnumerateDirectories, _ => true)
            .OrderBy(path => Path.GetFileName(path), NaturalOrder.Instance)];

    /// <summary>The data files of a folder.</summary>
    /// <param name="folder">The folder.</param>
    /// <param name="areFrames">
    /// True when the files are frames, which are named alike, and not assets, which need not be.
    /// </param>
    public List<string> Files(string folder, bool areFrames)
    {
        var files = Entries(folder, Directory.EnumerateFiles, path =>
            (ExtensionOf(path) is "" || context.Formats.Extensions.Contains(ExtensionOf(path)))
            && (lives is null || Path.GetFullPath(path) != Path.GetFullPath(lives)));

        // A picture that has the name of a file of temperatures is its preview.
        var measured =
            files.Where(path => ExtensionOf(path) != ".png").Select(Path.GetFileNameWithoutExtension).ToHashSet();
        files = Without(
            files, path => ExtensionOf(path) == ".png" && measured.Contains(Path.GetFileNameWithoutExtension(path)));

        // Files named like most of the others are data, however damaged. Only the others may be skipped.
        var (usual, count) = files.CountBy(path => (Stem: StemOf(path), Extension: ExtensionOf(path)))
            .OrderBy(kind => kind.Value).LastOrDefault();
        var series = count > 1 && 2 * count > files.Count;
        bool IsOfAnotherKind(string path) =>
            ExtensionOf(path) != usual.Extension || (areFrames && !IsRenamedFrame(path, usual.Stem));

        files = Without(
            files,
            path =>
                series ? StemOf(path) != usual.Stem && (IsOfAnotherKind(path) || IsNotData(path)) : IsNotData(path));
        return [.. files.OrderBy(path => Path.GetFileNameWithoutExtension(path), NaturalOrder.Instance)
            .ThenBy(path => path, StringComparer.Ordinal)];
    }

    public void Skip(IEnumerable<string> paths) =>
        _skipped.AddRange(paths.Select(path => Path.GetRelativePath(root, path)));

    private static string StemOf(string path) => Labels.WithoutDigits(Path.GetFileNameWithoutExtension(path));

    private static string ExtensionOf(string path) => Path.GetExtension(path).ToLowerInvariant();

    /// <summary>True for frame_07_hot among frame_01, frame_02...</summary>
    private static bool IsRenamedFrame(string path, string usualStem) =>
        usualStem is not "" && StemOf(path).StartsWith(usualStem, StringComparison.Ordinal)
            && Path.GetFileName(path).Any(char.IsAsciiDigit);

    private static bool IsHidden(string path) =>
        Path.GetFileName(path) is ['.', ..] or ['~', '$', ..] or "__MACOSX" or "@eaDir";

    private bool IsNotData(string path)
    {
        var stem = StemOf(path).Trim('_', '-', ' ');
        if (NonDataNames.Contains(stem) || stem.EndsWith("lives", StringComparison.Ordinal))
        {
            return true;
        }

        // Whatever is wrong with a file that has the extension of data is reported when it is read.
        var file = ExtensionOf(path) is "" or ".txt" or ".dat" ? context.Open(path) : null;
        return file?.Format is UnsupportedFormat || (file?.Format is TextFormat && !HoldsNumbers(file));
    }

    /// <summary>True when some row is mostly numbers. An unclosed quote is taken as a sign of prose.</summary>
    private bool HoldsNumbers(InputFile file)
    {
        try
        {
            var rows = Sheet.OfData(file, context).Sample;
            return rows.Any(row => 2 * row.Cells.Count(cell => NumberParser.IsNumber(cell)) >= row.Width);
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    private List<string> Entries(string folder, Func<string, IEnumerable<string>> list, Func<string, bool> wanted)
    {
        var entries = InputFile.TranslateErrors(
            folder, () => list(folder).Take(Limits.Items + 1).Order(StringComparer.Ordinal).ToList());
        return entries.Count <= Limits.Items
            ? Without(entries, path => IsHidden(path) || !wanted(path))
            : throw new InputException($"{folder} has more than {Limits.Items:N0} entries, which is the limit.");
    }

    private List<string> Without(List<string> paths, Func<string, bool> isSkipped)
    {
        var split = paths.ToLookup(isSkipped);
        Skip(split[true]);
        return [.. split[false]];
    }
}
