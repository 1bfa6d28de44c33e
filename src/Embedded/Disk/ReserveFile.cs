namespace GridCV.Embedded.Disk;

/// <summary>
/// A file that only takes up space. SQLite must write its log before it can delete anything, so on a full disk the
/// store empties this file for as long as that takes.
/// </summary>
internal sealed class ReserveFile
{
    private const long MinSize = 1 << 20;
    private const long MaxSize = 16 << 20;

    private readonly string _path;
    private readonly DiskSpace _disk;

    public ReserveFile(string path)
    {
        _path = path;
        _disk = new DiskSpace(Path.GetDirectoryName(path)!);
        Size = Math.Clamp(_disk.Total / 8, MinSize, MaxSize);
    }

    public long Size { get; }

    /// <summary>The free space that would be left beside a whole reserve. It may be negative.</summary>
    public long FreeBeside => _disk.Free - Missing;

    public long Missing => Math.Max(0, Size - (new FileInfo(_path) is { Exists: true } file ? file.Length : 0));

    /// <summary>Takes as much of the space as there is.</summary>
    public void Fill()
    {
        // A file system that compresses would store zeros in no space.
        var block = new byte[1 << 17];
        try
        {
            using var file = new FileStream(_path, FileMode.Append, FileAccess.Write, FileShare.Read, bufferSize: 0);
            while (file.Position < Size)
            {
                Random.Shared.NextBytes(block);
                file.Write(block);
            }
        }
        catch (IOException fault) when (DiskSpace.IsExhausted(fault))
        {
            // The rest is taken when there is room.
        }
    }

    /// <summary>The file is kept, since even making an empty one may need space.</summary>
    public void Release()
    {
        if (File.Exists(_path))
        {
            File.Open(_path, FileMode.Truncate).Dispose();
        }
    }
}
