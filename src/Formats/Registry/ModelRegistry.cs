using System.Globalization;
using GridCV.Engine;

namespace GridCV.Formats.Registry;

/// <summary>
/// A folder of versions that never change, and a pointer to the current one. Reading takes no lock and writes nothing:
/// a version appears whole by one rename, and the pointer moves by another. <see cref="RegistryEditor"/> makes the
/// changes.
/// </summary>
internal sealed class ModelRegistry(string folder)
{
    public const int Format = 1;
    public const string VersionFile = "version.json";
    private const string PointerFile = "current.json";
    private const string VersionsFolder = "versions";

    public string Folder => folder;

    public string PointerPath => Path.Combine(folder, PointerFile);

    /// <summary>Where an unfinished retraining keeps its embedded store.</summary>
    public string StoreFolder => Path.Combine(folder, ".retraining");

    /// <summary>The version in use; null before the first.</summary>
    public int? Current => Pointer.Current;

    public RegistryPointer Pointer =>
        File.Exists(PointerPath)
            ? RegistryJson.Read(PointerPath, RegistryJson.Default.RegistryPointer)
            : new(Format, null, 0);

    public static bool IsAt(string path) =>
        File.Exists(Path.Combine(path, PointerFile)) || Directory.Exists(Path.Combine(path, VersionsFolder));

    public string FolderOf(int version) =>
        Path.Combine(folder, VersionsFolder, version.ToString(CultureInfo.InvariantCulture));

    public RegistryVersion Read(int version)
    {
        if (!Directory.Exists(FolderOf(version)))
        {
            throw new InputException(
                $"The registry {folder} has no version {version}. 'gridcv models' lists those that it has.");
        }

        // The folder's name decides, should a version have been copied in from another registry.
        var stored =
            RegistryJson.Read(Path.Combine(FolderOf(version), VersionFile), RegistryJson.Default.RegistryVersion);
        return stored with { Version = version };
    }

    /// <summary>Every version, oldest first.</summary>
    public IReadOnlyList<RegistryVersion> Versions()
    {
        var versions = new DirectoryInfo(Path.Combine(folder, VersionsFolder));
        return [.. (versions.Exists ? versions.GetDirectories() : [])
            .Select(entry => int.TryParse(entry.Name, out var number) && entry.Name == $"{number}" ? number : 0)
            .Where(number => number > 0).Order().Select(Read)];
    }

    /// <summary>Keeps other retrainings out until it is disposed. A rollback can still be made meanwhile.</summary>
    public IDisposable ReserveForRetraining()
    {
        Directory.CreateDirectory(folder);
        return RegistryLock.TryTake(Path.Combine(folder, ".retraining.lock"))
            ?? throw new InputException($"Another retraining is using the registry {folder}. Wait for it to end.");
    }

    /// <summary>
    /// Frees the space of a finished retraining's store. Its cells are of no use once the data changes.
    /// </summary>
    public void DeleteStore()
    {
        if (Directory.Exists(StoreFolder))
        {
            Directory.Delete(StoreFolder, recursive: true);
        }
    }

    /// <summary>Waits until nobody else is changing the registry.</summary>
    public async Task<RegistryEditor> EditAsync(CancellationToken cancellationToken) =>
        new(this, await RegistryLock.TakeAsync(Path.Combine(folder, ".edit.lock"), cancellationToken));
}
