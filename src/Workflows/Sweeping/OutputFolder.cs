using GridCV.Engine;

namespace GridCV.Workflows.Sweeping;

/// <summary>
/// A folder for results, checked before the work that it waits for. Folders that were made for it and are still empty
/// when it is disposed are removed again, so a refused command leaves nothing behind.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    private readonly List<DirectoryInfo> _created = [];

    public OutputFolder(string path)
    {
        Path = path;
        var innermost = new DirectoryInfo(System.IO.Path.TrimEndingDirectorySeparator(path));
        for (var folder = innermost; folder is { Exists: false }; folder = folder.Parent)
        {
            if (File.Exists(folder.FullName))
            {
                throw new InputException(
                    $"Nothing can be written in {path}, because {folder.FullName} is a file. Choose a folder.");
            }

            _created.Add(folder);
        }

        try
        {
            Directory.CreateDirectory(path);
            File.Create(System.IO.Path.Combine(path, $".gridcv-{Guid.NewGuid():N}.tmp"), 1, FileOptions.DeleteOnClose)
                .Dispose();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            Dispose();
            throw new InputException(
                $"Nothing can be written in {path}. Check its permissions, or choose another folder.", fault);
        }
    }

    public string Path { get; }

    public void Dispose()
    {
        foreach (var folder in _created)
        {
            try
            {
                folder.Delete();
            }
            catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
            {
                // It holds results, or another process's files, and stays.
            }
        }
    }
}
