using System.Collections.Concurrent;
using GridCV.Engine;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Files;

/// <summary>
/// The files and folders of one read. An archive with one file stands for that file, and any other for a folder, so a
/// path may lead through one: <c>plant.zip/failures.csv</c>. Thread-safe.
/// </summary>
/// <param name="formats">The formats.</param>
/// <param name="monitor">Reports the progress, and stops the read.</param>
/// <param name="exports">What writes each table that is no file. Its output is kept in a temporary file.</param>
internal sealed class InputFiles(
    FormatList formats, ReadMonitor monitor, IReadOnlyDictionary<string, Action<Stream>>? exports = null) : IDisposable
{
    /// <summary>The most archives around one file. An archive can be made to hold itself.</summary>
    private const int MaxWrappers = 4;

    private readonly Lock _gate = new();
    private readonly ScratchFile _scratch = new();
    private readonly List<Stream> _openArchives = [];

    /// <summary>What can be read only once, or is costly to read again: pipes, archives, and their members.</summary>
    private readonly ConcurrentDictionary<string, FileContents> _pipes = [];
    private readonly ConcurrentDictionary<(string Path, int Depth), (InputFile File, ArchiveFolder Top)> _archives = [];
    private readonly Dictionary<ArchiveMember, FileContents> _unpacked = [];

    public FormatList Formats => formats;

    /// <summary>Opens a file, unpacks it if need be, and recognises its format.</summary>
    public InputFile Open(string path) => Find(path) switch
    {
        ({ } file, null) => file,
        (_, { } folder) when !folder.Visible.Any() => throw new InputException($"{path} holds no files."),
        (_, { } folder) => throw new InputException(
            $"{path} holds several files, where one is needed: {Words.Some(folder.Visible.Select(one => one.Name))}. "
            + $"Name one of them as {Path.Combine(path, "NAME")}."),
        _ => throw NotFound(path),
    };

    public bool IsFolder(string path) => Directory.Exists(path) || Find(path).Folder is not null;

    /// <summary>The paths of the files in a folder.</summary>
    public IEnumerable<string> FilesIn(string folder) => Directory.Exists(folder)
        ? Directory.EnumerateFiles(folder)
        : Find(folder, unwrap: false).Folder!.Files.Keys.Select(name => Path.Join(folder, name));

    /// <summary>The paths of the folders in a folder.</summary>
    public IEnumerable<string> FoldersIn(string folder) => Directory.Exists(folder)
        ? Directory.EnumerateDirectories(folder)
        : Find(folder, unwrap: false).Folder!.Folders.Keys.Select(name => Path.Join(folder, name));

    /// <summary>The folder that was packed, for an archive that holds nothing else. Otherwise the same path.</summary>
    public string PackedFolder(string path) =>
        !Directory.Exists(path) && Find(path, unwrap: false) is (not null, { } top)
            && top.Files.Keys.All(name => FileNames.IsHidden(name) || FileNames.IsNote(name))
            && top.Folders.Keys.Where(name => !FileNames.IsHidden(name)).ToList() is [var only]
                ? Path.Join(path, only)
                : path;

    /// <summary>
    /// A file that another names as part of itself; null if there is none. It must lie in or below the other's folder,
    /// so that a file from a stranger cannot have the rest of the disk read.
    /// </summary>
    public InputFile? Beside(InputFile owner, string name)
    {
        var folder = Path.GetDirectoryName(owner.Path) ?? "";
        var root = Path.GetDirectoryName(Path.GetFullPath(owner.Path))!;
        var inside = Path.GetRelativePath(root, Path.GetFullPath(name is "" ? "." : name, root));

        // A name that leads elsewhere is usually that of a file which has been moved along with its owner.
        var leaves = Path.IsPathRooted(inside) || inside.StartsWith("..", StringComparison.Ordinal);
        var relative = leaves ? name.Split('/', '\\')[^1] : inside;
        return relative is not ("" or "." or "..") && Find(Path.Join(folder, relative)) is ({ } file, null)
            ? file
            : null;
    }

    public void Dispose()
    {
        _openArchives.ForEach(archive => archive.Dispose());
        _scratch.Dispose();
    }

    private InputException NotFound(string path)
    {
        for (var parent = Path.GetDirectoryName(path);
            parent is not (null or "");
            parent = Path.GetDirectoryName(parent))
        {
            if (File.Exists(parent) && Find(parent, unwrap: false).Folder is { } archive)
            {
                return new InputException(
                    $"{path} does not exist. {parent} holds {Words.Some(archive.Visible.Select(one => one.Name))}.");
            }
        }

        return new InputException(
            Directory.Exists(path) ? $"{path} is a folder, where a file is needed." : $"{path} does not exist.");
    }

    /// <summary>A plain file, a folder in an archive, or for an archive both. Neither for a folder on disk.</summary>
    /// <param name="path">The path.</param>
    /// <param name="unwrap">False to see a zip archive with one file as a folder.</param>
    private (InputFile? File, ArchiveFolder? Folder) Find(string path, bool unwrap = true) =>
        exports?.GetValueOrDefault(path) is { } export
        ? (new InputFile(path, _pipes.GetOrAdd(path, _ => Exported(export)), formats, monitor), null)
        : InputFile.TranslateErrors(path, () =>
        {
            if (File.Exists(path))
            {
                return Unwrap(path, OnDisk(path), unwrap, isOnDisk: true);
            }

            var name = Path.GetFileName(path);
            var parent = Directory.Exists(path) || Path.GetDirectoryName(path) is not { Length: > 0 } above
                ? null
                : Find(above, unwrap: false).Folder;
            return name is "" ? (null, parent)
                : parent?.Files.GetValueOrDefault(name) is { } member
                    ? Unwrap(path, Unpack(member), unwrap, isOnDisk: false)
                : (null, parent?.Folders.GetValueOrDefault(name));
        });

    private (InputFile?, ArchiveFolder?) Unwrap(string path, FileContents contents, bool unwrap, bool isOnDisk)
    {
        for (var depth = 0; depth <= MaxWrappers; depth++)
        {
            var (file, archive) = Recognise(path, contents, depth, countsForLimit: isOnDisk && depth == 0);
            if (archive?.Only is not { } only || !(unwrap || file.Format is IArchiveFormat { IsCompression: true }))
            {
                return (file, archive);
            }

            contents = Unpack(only);
        }

        throw new UnsupportedFileException($"it has archives more than {MaxWrappers} deep", "Unpack it first");
    }

    /// <summary>The file and, if it is an archive, its members. An archive is listed only once.</summary>
    private (InputFile, ArchiveFolder?) Recognise(string path, FileContents contents, int depth, bool countsForLimit)
    {
        if (_archives.TryGetValue((path, depth), out var known))
        {
            return known;
        }

        var file = new InputFile(path, contents, formats, monitor);
        if (file.Format is not IArchiveFormat format)
        {
            return (file, null);
        }

        lock (_gate)
        {
            return _archives.GetOrAdd((path, depth), _ =>
            {
                _scratch.AllowFor(countsForLimit ? file.Length : 0);
                return (file, ArchiveFolder.Of(format.ListMembers(file, _openArchives.Add)));
            });
        }
    }

    private FileContents Exported(Action<Stream> export)
    {
        lock (_gate)
        {
            return _scratch.Add("export.csv", export);
        }
    }

    private FileContents Unpack(ArchiveMember member)
    {
        lock (_gate)
        {
            if (!_unpacked.TryGetValue(member, out var contents))
            {
                using var source = member.Open();
                contents = _scratch.Add(member.Name, source);
                _unpacked[member] = contents;
            }

            return contents;
        }
    }

    private FileContents OnDisk(string path)
    {
        if (_pipes.TryGetValue(path, out var piped))
        {
            return piped;
        }

        var contents = new FileContents(
            path,
            () =>
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 14));
        using var stream = monitor.Watch(contents.Open(), path);
        if (stream.CanSeek)
        {
            return contents;
        }

        using var copy = new MemoryStream();
        stream.CopyTo(copy);
        var bytes = copy.ToArray();
        return _pipes[path] = new FileContents(path, () => new MemoryStream(bytes, writable: false));
    }
}
