namespace GridCV.Embedded.Disk;

/// <summary>The file system that holds a folder.</summary>
internal sealed class DiskSpace(string folder)
{
    /// <summary>What is assumed of a file system that does not give its size, such as a share on Windows.</summary>
    private const long Unknown = 1L << 50;

    private const int NoSpace = 28;
    private const int LinuxQuota = 122;
    private const int MacQuota = 69;
    private const int WindowsDiskFull = unchecked((int)0x80070070);
    private const int WindowsHandleDiskFull = unchecked((int)0x80070027);

    /// <summary>The bytes that this user may still write.</summary>
    public long Free => Ask(drive => drive.AvailableFreeSpace);

    public long Total => Ask(drive => drive.TotalSize);

    /// <summary>Whether a lack of space is behind the fault, however it has been wrapped.</summary>
    public static bool IsExhausted(Exception? fault) => fault is not null && (IsExhausted(fault.InnerException)
        || fault is IOException
        {
            HResult: NoSpace or LinuxQuota or MacQuota or WindowsDiskFull or WindowsHandleDiskFull,
        });

    /// <summary>A fault that <see cref="IsExhausted"/> recognises.</summary>
    public static IOException Exhausted() => new("No space is left on the disk.", NoSpace);

    private long Ask(Func<DriveInfo, long> read)
    {
        try
        {
            // On a full disk the folder may not have been made.
            var nearest = new DirectoryInfo(folder);
            while (nearest is { Exists: false, Parent: { } parent })
            {
                nearest = parent;
            }

            var drive = new DriveInfo(nearest.FullName);
            return drive.TotalSize > 0 ? read(drive) : Unknown;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return Unknown;
        }
    }
}
