using GridCV.Formats.Files;

namespace GridCV.Formats.Folders;

/// <summary>One asset's files: those of a folder, or those to which a pattern of names gives the same asset.</summary>
internal sealed record AssetFolder(string Name, string Path, List<string> Files)
{
    /// <summary>The pattern that picked the files; null for a folder's own.</summary>
    public NamePattern? Pattern { get; init; }

    /// <summary>The part of each file's name that tells its frame.</summary>
    public List<string> Labels
    {
        get => field ?? Files.ConvertAll(FileNames.Stem);
        init;
    }
}
