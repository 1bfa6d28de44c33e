using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;
using GridCV.Formats.Tables;

namespace GridCV.Formats.Folders;

/// <summary>
/// Finds a sensor table whose parts lie in folders: a folder for each machine, or folders named key=value.
/// </summary>
internal sealed class TableFolders(
    string root, FolderListing listing, IEnumerable<string> sideFiles, ReadContext context)
{
    private readonly HashSet<string> _sideFiles = [.. sideFiles.Select(Path.GetFullPath)];

    /// <summary>The parts as tables, or null if the folders hold frames.</summary>
    public List<Table>? Find()
    {
        var folders = listing.Folders.FindAll(folder => !IsSkipped(folder.Path));
        var isKeyed = folders.Exists(folder => FolderKeys.In(folder.Name) is not null);
        var listed = folders.SelectMany(folder => folder.Files).ToList();
        var isBesideFiles = listing.Files.Count > 0 && (listed.Count <= listing.Files.Count
            || (listing.Files.Count > 1 && folders.Count(folder => folder.Files.Count > 0) == 1));
        if (TableDetector.IsRuledOut(context) || (isBesideFiles && !isKeyed))
        {
            return null;
        }

        folders = folders.FindAll(folder => !isKeyed || FolderKeys.In(folder.Name) is not null);
        var all = folders.SelectMany(folder => Walk(folder.Path, [folder.Name]));
        var firsts = isKeyed || listed is []
            ? all.Where(part => IsTableFile(part.Path))
            : folders.SelectMany(folder => folder.Files.Select(path => new Part(path, [folder.Name])));
        var located = firsts.Select(part => (Part: part, Own: Locate(part)))
            .SkipWhile(one => one.Own is null && isKeyed).Take(2).ToList();
        if (located is not [(var first, var (own, data)), ..])
        {
            return null;
        }

        var next = located is [_, (var second, { } other)] && second.Folders.SequenceEqual(first.Folders)
            ? other.Data
            : null;
        if (!IsTable(own, data, next, isKeyed))
        {
            return null;
        }

        if (isKeyed && context.Files.FoldersIn(root).Any(path => Path.GetFileName(path) is "_delta_log" or ".hoodie"))
        {
            throw new InputException(
                $"{root} is not supported: it is a Delta Lake or Hudi table, whose folders keep rows that have been "
                + "replaced. Export the table as plain Parquet.");
        }

        var (table, keys) = FolderKeys.Apply(own, data, FolderKeys.In(first.Folders), first.Machine, context);
        var parts = all.ToList();
        var isData = listed.ToHashSet();
        var tables = ParallelReads.Map(
            parts,
            part => FileNames.Extension(part.Path) == FileNames.Extension(first.Path) || isData.Contains(part.Path)
                ? Read(part, table, own, keys, isData: isKeyed || isData.Contains(part.Path))
                : null);
        var skipped = parts.Where((_, i) => tables[i] is null).Select(part => part.Path).Concat(listing.Files)
            .Concat(listing.Folders.Except(folders).Select(folder => folder.Path))
            .Select(path => Path.GetRelativePath(root, path)).Where(path => !IsSkipped(path)).ToList();
        if (skipped.Count > 0)
        {
            context.Notices.Add($"Skipped in {root}, as without rows of the table: {Words.Some(skipped, 8)}.");
        }

        return [.. tables.OfType<Table>().OrderBy(one => one.File.Path != first.Path)];
    }

    /// <summary>Spark's own files and unfinished parts have names that start with an underscore.</summary>
    private static bool IsSkipped(string path) =>
        FileNames.IsHidden(path) || (Path.GetFileName(path) is ['_', ..] name && !name.Contains('='));

    private bool IsTableFile(string path) => !FileNames.IsNote(path) && (FileNames.Extension(path) is var extension
        && extension is "" ? context.Open(path).Format : context.Formats.WithExtension(extension)) is ISheetFormat;

    private IEnumerable<Part> Walk(string folder, string[] names)
    {
        List<string> Entries(Func<string, IEnumerable<string>> list) => InputFile.TranslateErrors(folder, () =>
        {
            List<string> entries = [.. list(folder).Take(Limits.Items + 1)];
            return entries.Count <= Limits.Items && names.Length <= Limits.Depth
                ? entries.Where(path => !IsSkipped(path) && !_sideFiles.Contains(Path.GetFullPath(path)))
                    .Order(NaturalOrder.Instance).ToList()
                : throw new UnsupportedFileException(
                    $"it is past the limits of {Limits.Depth} levels and {Limits.Items:N0} entries",
                    "Use fewer folders");
        });

        return Entries(context.Files.FilesIn).Select(path => new Part(path, names)).Concat(
            Entries(context.Files.FoldersIn).SelectMany(path => Walk(path, [.. names, Path.GetFileName(path)])));
    }

    private (Table Table, List<SampleRow> Data)? Locate(Part part)
    {
        var file = context.Open(part.Path);
        return file.TranslateErrors(() =>
            TableDetector.SheetOf(file, context) is { } sheet ? TableLayout.Locate(sheet, context.Options) : null);
    }

    /// <summary>
    /// A file with a header and times may also be one frame, or one snapshot of a waveform. Those of one machine are
    /// parts of a table only if the time goes on from one to the next, in steps of a second or more.
    /// </summary>
    private bool IsTable(Table own, List<SampleRow> data, List<SampleRow>? next, bool isKeyed)
    {
        if (TableDetector.IsAskedFor(context) || (isKeyed && own.HasWordsInHeader && own.Sheet.HasSchema))
        {
            return true;
        }

        if (own.Width < 2 || TableLayout.WithRoles(own, data, context, oneAsset: true) is not { IsCertain: true } roles)
        {
            return isKeyed && own.HasWordsInHeader;
        }

        double TimeOf(SampleRow row) => NumberParser.Parse(row[roles.Time], out var number) > NumberKind.Missing
            ? number
            : Dates.Parse($"{row[roles.Time]} {(roles.TimeOfDay < 0 ? "" : row[roles.TimeOfDay])}".Trim()).DayFirst;

        bool Overlaps(List<SampleRow> rows, SampleRow row) =>
            (row[roles.Time] == rows[0][roles.Time] && roles.TimeOfDay < 0)
            || (TimeOf(row) >= rows.Min(TimeOf) && TimeOf(row) < rows.Max(TimeOf));

        return next is null || (roles.Time >= 0
            && (roles.Asset >= 0 || !(Overlaps(data, next[0]) || Overlaps(next, data[0])))
            && (isKeyed || data.Count == 1 || Math.Abs(TimeOf(data[1]) - TimeOf(data[0])) is not (> 0 and < 1)));
    }

    /// <summary>A part with the first one's layout. Null if it has no rows, or is some other file.</summary>
    private Table? Read(Part part, Table first, Table firstOwn, List<string> keys, bool isData)
    {
        if (Locate(part) is not var (own, data))
        {
            var file = context.Open(part.Path);
            return !isData || file.Format is ISheetFormat || file.Length == 0 ? null : throw file.Fault(
                $"is not a sensor table, but {first.File.Path} is. Move it out of the folder.");
        }

        var isAlike = own.Width == firstOwn.Width && (own.Header ?? []).SequenceEqual(firstOwn.Header ?? []);
        if (!isAlike && !isData)
        {
            return null;
        }

        var found = FolderKeys.In(part.Folders);
        string[] values = [.. keys.Select(key => found.Find(one => one.Key == key).Value ?? throw own.File.Fault(
            $"lies in no folder named {Words.Printable(key)}=..., but {first.File.Path} does. Move it into one."))];
        var table = isAlike
            ? FolderKeys.Extend(own, keys, values, part.Machine)
            : FolderKeys.Apply(own, data, found, part.Machine, context).Table;
        return isAlike ? first with { Sheet = table.Sheet, First = table.First } : table;
    }

    /// <summary>A file, and the names of the folders on the way to it.</summary>
    private sealed record Part(string Path, string[] Folders)
    {
        public string? Machine => Array.Find(Folders, name => FolderKeys.In(name) is null);
    }
}
