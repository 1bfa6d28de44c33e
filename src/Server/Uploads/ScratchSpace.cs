using GridCV.Engine;
using GridCV.Server.Settings;

namespace GridCV.Server.Uploads;

/// <summary>
/// This process's folder for temporary files. It holds a lock beside the folder, which the system releases however the
/// process ends, so the next server can tell what was left by a kill from what another server is using.
/// </summary>
internal sealed class ScratchSpace : IDisposable
{
    private const string LockExtension = ".lock";

    private readonly string _root;
    private readonly FileStream _lock;

    /// <exception cref="InputException">The folder cannot be written.</exception>
    public ScratchSpace(string dataFolder)
    {
        try
        {
            var parent = Directory.CreateDirectory(Path.Combine(dataFolder, "uploads")).FullName;
            Array.ForEach(Directory.GetFiles(parent, "*" + LockExtension), DeleteIfAbandoned);
            _root = Path.Combine(parent, NewName());
            _lock = TakeLock(_root + LockExtension, FileMode.CreateNew);
            Directory.CreateDirectory(_root);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"Nothing can be written in {dataFolder}. Check its permissions, or choose another {ServerKeys.Data}.",
                fault);
        }
    }

    public ScratchFolder CreateFolder() => new(Directory.CreateDirectory(Path.Combine(_root, NewName())).FullName);

    public void Dispose()
    {
        ScratchFolder.TryDelete(_root);
        _lock.Dispose();
    }

    private static string NewName() => Guid.NewGuid().ToString("N")[..12];

    private static FileStream TakeLock(string path, FileMode mode) =>
        new(path, mode, FileAccess.ReadWrite, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);

    private static void DeleteIfAbandoned(string lockFile)
    {
        var folder = lockFile[..^LockExtension.Length];
        try
        {
            using var taken = TakeLock(lockFile, FileMode.Open);
            ScratchFolder.TryDelete(folder);
        }
        catch (IOException)
        {
            // Another server holds it.
        }
    }
}

/// <summary>A folder for one request, which is deleted with its contents when it is disposed.</summary>
internal sealed class ScratchFolder(string path) : IDisposable
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(30);

    public string Path => path;

    public static bool TryDelete(string folder)
    {
        try
        {
            Directory.Delete(folder, recursive: true);
            return true;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return fault is DirectoryNotFoundException;
        }
    }

    public void Dispose()
    {
        // On Windows, a reader that has not yet noticed its cancellation keeps its file from being deleted.
        if (!TryDelete(path))
        {
            _ = Task.Delay(RetryDelay).ContinueWith(_ => TryDelete(path), TaskScheduler.Default);
        }
    }
}
