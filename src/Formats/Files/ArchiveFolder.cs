using GridCV.Formats.Messages;

namespace GridCV.Formats.Files;

/// <summary>An archive's top level, or a folder in it.</summary>
internal sealed class ArchiveFolder
{
    public Dictionary<string, ArchiveFolder> Folders { get; } = [];

    public Dictionary<string, ArchiveMember> Files { get; } = [];

    /// <summary>The members in and below this folder, but for hidden files and notes.</summary>
    public IEnumerable<ArchiveMember> Visible =>
        Files.Where(file => !FileNames.IsHidden(file.Key) && !FileNames.IsNote(file.Key)).Select(file => file.Value)
            .Concat(
                Folders.Where(folder => !FileNames.IsHidden(folder.Key)).SelectMany(folder => folder.Value.Visible));

    /// <summary>The one file that the archive is a wrapper for; null if it holds several, or none.</summary>
    public ArchiveMember? Only => Files.Count == 1 && Folders.Count == 0
        ? Files.Values.First()
        : Visible.Take(2).ToList() is [var only] ? only : null;

    public static ArchiveFolder Of(IEnumerable<ArchiveMember> members)
    {
        var root = new ArchiveFolder();
        foreach (var (count, member) in members.Index())
        {
            // Some Windows programs write backslashes. A name that ends in either is a folder's.
            var steps = Words.Printable(member.Name).Split('/', '\\');
            if (count >= Limits.Items || steps.Length > Limits.Depth)
            {
                throw new UnsupportedFileException(
                    $"it is past the limits of {Limits.Items:N0} files and {Limits.Depth} levels", Limits.SplitIt);
            }

            var folder = steps[..^1].Where(step => step is not ("" or ".")).Aggregate(root, Enter);
            if (steps[^1] is not "" && !folder.Files.TryAdd(steps[^1], member))
            {
                throw new UnsupportedFileException(
                    $"it holds {Words.Quote(member.Name)} twice", "Pack it anew, with one file of that name");
            }
        }

        return root;
    }

    private static ArchiveFolder Enter(ArchiveFolder parent, string name)
    {
        parent.Folders.TryAdd(name, new ArchiveFolder());
        return parent.Folders[name];
    }
}
