using System.Text;

namespace GridCV.Formats.Output;

/// <summary>
/// Writes to a temporary file and renames it, so that even after a crash a reader never finds a partial file.
/// </summary>
internal static class AtomicFile
{
    private const int BufferSize = 1 << 16;

    /// <summary>Writes UTF-8 without a byte-order mark.</summary>
    public static void WriteText(string path, string text) =>
        Write(path, file => file.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Writes the file, making its folder if need be.</summary>
    /// <param name="path">The file.</param>
    /// <param name="write">Fills the stream and leaves it open.</param>
    /// <param name="secret">Lets only the owner read the file, from its first byte on.</param>
    public static void Write(string path, Action<Stream> write, bool secret = false)
    {
        var target = new FileInfo(path);
        try
        {
            if (IsDevice(target))
            {
                using var device = new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite);
                write(device);
            }
            else
            {
                Replace(
                    target.LinkTarget is null ? target : target.ResolveLinkTarget(returnFinalTarget: true)!,
                    write,
                    secret);
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // The system's message names the temporary file, which means nothing to a user.
            throw new IOException($"{path} cannot be written. {fault.Message}", fault);
        }
    }

    // /dev/null, /dev/stdout and a shell's pipes are to be written to, not replaced. /dev/shm holds ordinary files.
    private static bool IsDevice(FileInfo target) =>
        target.DirectoryName is "/dev" or "/dev/fd" or "/proc/self/fd" && target.Exists;

    private static void Replace(FileSystemInfo target, Action<Stream> write, bool secret)
    {
        var folder = Directory.CreateDirectory(Path.GetDirectoryName(target.FullName)!).FullName;
        var temporary = Path.Combine(folder, $".gridcv-{Guid.NewGuid():N}.tmp");
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            BufferSize = BufferSize,
        };
        if (!OperatingSystem.IsWindows() && (secret || target.Exists))
        {
            // A file that its owner has closed to others stays closed.
            options.UnixCreateMode = secret ? UnixFileMode.UserRead | UnixFileMode.UserWrite : target.UnixFileMode;
        }

        try
        {
            using (var file = new FileStream(temporary, options))
            {
                write(file);
                file.Flush(flushToDisk: true);
            }

            File.Move(temporary, target.FullName, overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
        }
    }
}
