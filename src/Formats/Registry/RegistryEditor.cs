namespace GridCV.Formats.Registry;

/// <summary>
/// The sole right to change a registry, until it is disposed. A process may die between any two of its steps.
/// </summary>
internal sealed class RegistryEditor(ModelRegistry registry, IDisposable heldLock) : IDisposable
{
    /// <summary>
    /// The number for the next version. A number is never used twice, even if its folder was deleted.
    /// </summary>
    public int NextVersion => Newest + 1;

    private int Newest => registry.Versions().Select(version => version.Version).Append(registry.Pointer.Newest).Max();

    /// <summary>
    /// Carries out a promotion whose process died after storing the version, and returns that version.
    /// </summary>
    public int? Recover()
    {
        var pointer = registry.Pointer;
        var pending =
            registry.Versions().LastOrDefault(version => version.Promoted && version.Version > pointer.Newest);
        if (pending is not null)
        {
            Point(pending.Version);
        }

        return pending?.Version;
    }

    /// <summary>Stores a version, and makes it current if it says that it was promoted.</summary>
    /// <param name="version">Its record, numbered <see cref="NextVersion"/>.</param>
    /// <param name="writeFiles">Writes the model and its results into the folder that it is given.</param>
    public void Add(RegistryVersion version, Action<string> writeFiles)
    {
        var staging = new DirectoryInfo(Path.Combine(registry.Folder, ".staging"));
        if (staging.Exists)
        {
            staging.Delete(recursive: true);
        }

        writeFiles(staging.FullName);
        RegistryJson.Write(
            Path.Combine(staging.FullName, ModelRegistry.VersionFile), version, RegistryJson.Default.RegistryVersion);

        // What cannot be read back must not become current.
        ModelFile.Read(staging.FullName);

        var final = registry.FolderOf(version.Version);
        Directory.CreateDirectory(Path.GetDirectoryName(final)!);
        staging.MoveTo(final);
        Point(version.Promoted ? version.Version : registry.Current);
    }

    /// <summary>Makes a stored version current, provided that its model can be read.</summary>
    /// <param name="version">The version.</param>
    /// <param name="pin">True to pin it. A registry that is pinned stays so in any case.</param>
    public void Promote(int version, bool pin = false)
    {
        ModelFile.Read(registry.FolderOf(registry.Read(version).Version));
        Point(version, pin ? true : null);
    }

    public void Unpin() => Point(registry.Current, pinned: false);

    public void Dispose() => heldLock.Dispose();

    private void Point(int? current, bool? pinned = null) => RegistryJson.Write(
        registry.PointerPath,
        new RegistryPointer(ModelRegistry.Format, current, Newest) { Pinned = pinned ?? registry.Pointer.Pinned },
        RegistryJson.Default.RegistryPointer);
}
