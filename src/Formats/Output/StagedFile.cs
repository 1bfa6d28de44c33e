namespace GridCV.Formats.Output;

/// <summary>A file's new contents under a temporary name. Disposing it removes whatever is still temporary.</summary>
internal sealed class StagedFile(string path) : IDisposable
{
    private const int BufferSize = 1 << 16;
    private const int MaxAttempts = 10;
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(200);

    // EWOULDBLOCK on Linux and on macOS, and Windows' sharing and lock violations.
    private static readonly int[] InUseCodes = [11, 35, unchecked((int)0x80070020), unchecked((int)0x80070021)];

    private string _target = "";
    private string? _temporary;
    private string? _backup;
    private bool _committed;

    /// <summary>Writes the new contents. A device, such as /dev/stdout, is written to at once.</summary>
    public void Fill(Action<Stream> write, bool secret) => Explain(() =>
    {
        var given = new FileInfo(path);
        if (IsDevice(given))
        {
            using var device = new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite);
            write(device);
            return;
        }

        var target = given.LinkTarget is null ? given : given.ResolveLinkTarget(returnFinalTarget: true)!;
        _target = target.FullName;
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

        _temporary = TemporaryPath();
        using var file = new FileStream(_temporary, options);
        write(file);
        file.Flush(flushToDisk: true);
    });

    /// <summary>Keeps a copy of the old contents, for <see cref="RollBack"/>.</summary>
    public void BackUp()
    {
        if (_temporary is not null && File.Exists(_target))
        {
            var backup = TemporaryPath();
            _backup = backup;
            Explain(() => RetryWhileInUse(() => File.Copy(_target, backup, overwrite: true)));
        }
    }

    public void Commit()
    {
        if (_temporary is { } temporary)
        {
            Explain(() => RetryWhileInUse(() => File.Move(temporary, _target, overwrite: true)));
            _committed = true;
        }
    }

    /// <summary>Undoes <see cref="Commit"/>, if it succeeded.</summary>
    public void RollBack()
    {
        if (_committed)
        {
            Explain(() => RetryWhileInUse(
                _backup is { } backup
                    ? () => File.Move(backup, _target, overwrite: true)
                    : () => File.Delete(_target)));
        }
    }

    public void Dispose()
    {
        foreach (var leftover in new[] { _temporary, _backup }.Where(File.Exists))
        {
            File.Delete(leftover!);
        }
    }

    // /dev/null, /dev/stdout and a shell's pipes are to be written to, not replaced. /dev/shm holds ordinary files.
    private static bool IsDevice(FileInfo target) =>
        target.DirectoryName is "/dev" or "/dev/fd" or "/proc/self/fd" && target.Exists;

    private string TemporaryPath() => Path.Combine(
        Directory.CreateDirectory(Path.GetDirectoryName(_target)!).FullName, $".gridcv-{Guid.NewGuid():N}.tmp");

    /// <summary>A virus scanner or an indexer holds a file for a moment only, so a short wait often helps.</summary>
    private void RetryWhileInUse(Action action)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                action();
                return;
            }
            catch (Exception fault) when (IsInUse(fault))
            {
                if (attempt == MaxAttempts)
                {
                    throw new IOException("Another program has it open. Close it there, and try again.", fault);
                }

                Thread.Sleep(RetryDelay);
            }
        }
    }

    // Windows reports a rename over an open file as a denial of access.
    private bool IsInUse(Exception fault) => (fault is IOException && InUseCodes.Contains(fault.HResult))
        || (fault is UnauthorizedAccessException
            && OperatingSystem.IsWindows()
            && new FileInfo(_target) is { Exists: true, IsReadOnly: false });

    private void Explain(Action action)
    {
        try
        {
            action();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // The system's message names the temporary file, which means nothing to a user.
            throw new IOException($"{path} cannot be written. {fault.Message}", fault);
        }
    }
}
