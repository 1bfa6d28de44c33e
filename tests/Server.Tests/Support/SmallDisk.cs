namespace GridCV.Server.Tests;

/// <summary>A real file system of 16 MB: a tmpfs, mounted for one test.</summary>
internal sealed class SmallDisk : IDisposable
{
    private readonly TempFolder _folder;

    private SmallDisk(TempFolder folder) => _folder = folder;

    public string Root => _folder.Root;

    public long Free => new DriveInfo(Root).AvailableFreeSpace;

    public static SmallDisk Mount()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "A tmpfs needs root on Linux.");
        var mount = Needs.Program("mount");
        var folder = new TempFolder();
        var result = Tool.Run(mount, "-t", "tmpfs", "-o", "size=16m", "tmpfs", folder.Root);
        if (result.ExitCode != 0)
        {
            folder.Dispose();
            Assert.Skip($"This container may not mount a tmpfs. {result.Error}");
        }

        return new SmallDisk(folder);
    }

    /// <summary>Takes every free byte, as another program might.</summary>
    public void Fill()
    {
        using var filler = new FileStream(_folder["filler"], FileMode.Append, FileAccess.Write, FileShare.None, 0);
        var block = new byte[4096];
        Assert.Throws<IOException>(void () =>
        {
            while (true)
            {
                filler.Write(block);
            }
        });
    }

    public void DeleteFiller() => File.Delete(_folder["filler"]);

    public void Dispose()
    {
        Tool.Run("umount", "--lazy", Root);
        _folder.Dispose();
    }
}
