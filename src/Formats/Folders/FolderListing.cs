using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;
using GridCV.Formats.Text;

namespace GridCV.Formats.Folders;

/// <summary>
/// Lists a folder's data files in natural order, leaving out notes, previews, copies and hidden files.
/// </summary>
internal sealed class FolderListing
{
    private static readonly string[] NonDataNames =
        [
            "readme", "note", "notes", "license", "licence", "info", "log", "metadata", "settings", "labels", "summary",
            "results",
        ];

    private readonly string _root;
    private readonly ReadContext _context;
    private readonly bool _withCopies;
    private readonly List<string> _skipped = [];
    private readonly HashSet<string> _foldersWithCopies = [];

    /// <summary>The names, less their numbers, and the extensions of the files that are not packed.</summary>
    private readonly HashSet<(string Stem, string Extension)> _plainKinds;

    private FolderListing(string root, IReadOnlyList<string> sideFiles, bool withCopies, ReadContext context)
    {
        _root = root;
        _context = context;
        _withCopies = withCopies;
        var others = sideFiles.Select(Path.GetFullPath).ToHashSet();
        List<string> FilesIn(string folder) =>
            Without(Entries(folder, context.Files.FilesIn), path => others.Contains(Path.GetFullPath(path)));

        // If one archive holds an asset's frames, then all do, even those with a single frame.
        var top = FilesIn(root);
        var archives = top.FindAll(path => withCopies && FileNames.IsPacked(path) && FileNames.Extension(path) is "");
        archives = archives.Count > 1 && archives.Exists(context.Files.IsFolder) ? archives : [];
        var folders = Entries(root, context.Files.FoldersIn).Select(path => (Name: Path.GetFileName(path), Path: path))
            .Concat(archives.Select(path => (Name: FileNames.Stem(path), Path: context.Files.PackedFolder(path))))
            .Select(folder => new AssetFolder(folder.Name, folder.Path, FilesIn(folder.Path)))
            .OrderBy(folder => folder.Name, NaturalOrder.Instance).ToList();
        _plainKinds =
            [.. folders.SelectMany(folder => folder.Files).Concat(top).Where(path => !IsCopy(path)).Select(KindOf)];
        Files = DataAmong([.. top.Except(archives)], areFrames: context.Options.Layout == DataLayout.Frames);
        Folders = folders.ConvertAll(folder => folder with { Files = DataAmong(folder.Files, areFrames: true) });
    }

    /// <summary>The data files at the top.</summary>
    public List<string> Files { get; }

    /// <summary>The folders below the top, with their data files.</summary>
    public List<AssetFolder> Folders { get; }

    /// <summary>What was left out, in words; null when nothing was.</summary>
    public string? Skipped => _skipped.Count == 0
        ? null
        : $"Skipped in {_root}, as not data: {Words.Some(_skipped.Distinct().Order(NaturalOrder.Instance), 8)}.";

    /// <summary>
    /// Photographs, Parquet files and archives often lie beside the data. They are the data only where the other data
    /// files are fewer than the folders that hold such files.
    /// </summary>
    /// <param name="root">The folder that the user named.</param>
    /// <param name="sideFiles">The lives and other such files, which may lie among the data.</param>
    /// <param name="context">The read.</param>
    public static FolderListing Of(string root, IReadOnlyList<string> sideFiles, ReadContext context)
    {
        var plain = new FolderListing(root, sideFiles, withCopies: false, context);
        return plain.Files.Count + plain.Folders.Sum(folder => folder.Files.Count) < plain._foldersWithCopies.Count
            ? new FolderListing(root, sideFiles, withCopies: true, context)
            : plain;
    }

    public void Skip(IEnumerable<string> paths) =>
        _skipped.AddRange(paths.Select(path => Path.GetRelativePath(_root, path)));

    /// <summary>The data files among those of one folder.</summary>
    /// <param name="files">The files.</param>
    /// <param name="areFrames">
    /// True when the files are frames, which are named alike, and not assets, which need not be.
    /// </param>
    private List<string> DataAmong(List<string> files, bool areFrames)
    {
        files = Without(files, path => ExtensionOf(path) is not "" && FormatOf(path) is null);
        _foldersWithCopies.UnionWith(files.Where(IsCopy).Select(path => Path.GetDirectoryName(path) ?? ""));

        // A compressed file that is named like the plain ones is one of them, unless it is there in both forms.
        var names = files.Select(Path.GetFileName).ToHashSet();
        files = Without(files, path => (FileNames.IsPacked(path) && names.Contains(FileNames.Unpacked(path)))
            || (IsCopy(path) && !_withCopies && !_plainKinds.Contains(KindOf(path))));

        var measured = DataFiles.Among(files, _context).ToHashSet();
        files = Without(files, path => !measured.Contains(path));

        // Files named like most of the others are data, however damaged. Only the others may be skipped.
        var (usual, count) = files.CountBy(KindOf).OrderBy(kind => kind.Value).LastOrDefault();
        var series = count > 1 && 2 * count > files.Count;
        bool IsOfAnotherKind(string path) =>
            ExtensionOf(path) != usual.Extension || (areFrames && !IsRenamedFrame(path, usual.Stem));

        files = Without(
            files,
            path =>
                series ? StemOf(path) != usual.Stem && (IsOfAnotherKind(path) || IsNotData(path)) : IsNotData(path));
        return [.. files.OrderBy(FileNames.Stem, NaturalOrder.Instance).ThenBy(path => path, StringComparer.Ordinal)];
    }

    private static string StemOf(string path) => Labels.WithoutDigits(FileNames.Stem(path));

    private static string ExtensionOf(string path) => FileNames.Extension(path);

    private static (string Stem, string Extension) KindOf(string path) => (StemOf(path), ExtensionOf(path));

    /// <summary>True for frame_07_hot among frame_01, frame_02...</summary>
    private static bool IsRenamedFrame(string path, string usualStem) =>
        usualStem is not "" && StemOf(path).StartsWith(usualStem, StringComparison.Ordinal)
            && Path.GetFileName(path).Any(char.IsAsciiDigit);

    private FileFormat? FormatOf(string path) => _context.Formats.WithExtension(ExtensionOf(path));

    private bool IsCopy(string path) => FileNames.IsPacked(path) || FormatOf(path)?.IsOftenACopy == true;

    private bool IsNotData(string path)
    {
        var stem = StemOf(path).Trim('_', '-', ' ');
        if (NonDataNames.Contains(stem) || stem.EndsWith("lives", StringComparison.Ordinal))
        {
            return true;
        }

        // Whatever is wrong with a file that has the extension of data is reported when it is read.
        if (ExtensionOf(path) is not ("" or ".txt" or ".dat"))
        {
            return false;
        }

        var file = _context.Files.IsFolder(path) ? null : _context.Open(path);
        return file?.Format is null or UnsupportedFormat || (file.Format is TextFormat && !HoldsNumbers(file));
    }

    /// <summary>True when some row is mostly numbers. An unclosed quote is taken as a sign of prose.</summary>
    private bool HoldsNumbers(InputFile file)
    {
        try
        {
            var rows = Sheet.OfData(file, _context).Sample;
            return rows.Any(row => 2 * row.Cells.Count(cell => NumberParser.IsNumber(cell)) >= row.Width);
        }
        catch (Exception fault) when (fault is InvalidDataException or UnsupportedFileException)
        {
            return false;
        }
    }

    private List<string> Entries(string folder, Func<string, IEnumerable<string>> list) =>
        Without(DataFiles.Listed(folder, list), FileNames.IsHidden);

    private List<string> Without(List<string> paths, Func<string, bool> isSkipped)
    {
        var split = paths.ToLookup(isSkipped);
        Skip(split[true]);
        return [.. split[false]];
    }
}
