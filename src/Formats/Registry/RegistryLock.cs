namespace GridCV.Formats.Registry;

/// <summary>Locks on a file, which the system releases however their process ends, so none is ever stale.</summary>
internal static class RegistryLock
{
    // EWOULDBLOCK on Linux and on macOS, and Windows' sharing violation.
    private static readonly int[] Busy = [11, 35, unchecked((int)0x80070020)];

    /// <summary>The lock, or null when another process has it.</summary>
    public static IDisposable? TryTake(string path)
    {
        try
        {
            return File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException fault) when (Busy.Contains(fault.HResult))
        {
            return null;
        }
    }

    /// <summary>Waits for the lock.</summary>
    public static async Task<IDisposable> TakeAsync(string path, CancellationToken cancellationToken)
    {
        IDisposable? taken;
        while ((taken = TryTake(path)) is null)
        {
            await Task.Delay(TimeSpan.FromMilliseconds(50), cancellationToken);
        }

        return taken;
    }
}
