using GridCV.Embedded.Disk;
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

    private readonly string _parent;
    private readonly string _root;
    private readonly Lock _gate = new();
    private FileStream? _lock;

    /// <exception cref="InputException">The folder cannot be written, though its disk has room.</exception>
    public ScratchSpace(string dataFolder)
    {
        _parent = Path.GetFullPath(Path.Combine(dataFolder, "uploads"));
        _root = Path.Combine(_parent, NewName());
        try
        {
            Directory.CreateDirectory(_parent);
            Array.ForEach(Directory.GetFiles(_parent, "*" + LockExtension), DeleteIfAbandoned);
            CreateRoot();
        }
        catch (IOException fault) when (DiskSpace.IsExhausted(fault))
        {
            // The next request that needs the folder tries again.
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"Nothing can be written in {dataFolder}. Check its permissions, or choose another {ServerKeys.Data}.",
                fault);
        }
    }

    /// <summary>An upload that cannot fit is refused unread, before it fills the disk for the running sweeps.</summary>
    public void CheckRoom(long bytes)
    {
        if (bytes > new DiskSpace(_parent).Free)
        {
            throw DiskSpace.Exhausted();
        }
    }

    public ScratchFolder CreateFolder()
    {
        CreateRoot();
        return new(Directory.CreateDirectory(Path.Combine(_root, NewName())).FullName);
    }

    public void Dispose()
    {
        ScratchFolder.TryDelete(_root);
        _lock?.Dispose();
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

    private void CreateRoot()
    {
        lock (_gate)
        {
            if (_lock is null)
            {
                Directory.CreateDirectory(_parent);
                _lock = TakeLock(_root + LockExtension, FileMode.CreateNew);
                Directory.CreateDirectory(_root);
            }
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
