using System.IO.Compression;

namespace GridCV.Formats.Files;

/// <summary>The start of a file, from which its format is recognised.</summary>
internal sealed class FileHead
{
    /// <summary>Enough for HDF5's signature behind a user block of 4,096 bytes.</summary>
    private const int Length = 4096 + 8;

    private readonly byte[] _bytes = new byte[Length];
    private readonly int _count;

    public FileHead(Stream stream, string name)
    {
        Name = name;
        _count = stream.ReadAtLeast(_bytes, Length, throwOnEndOfStream: false);
        if (IsZip)
        {
            using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
            ZipEntries = [.. archive.Entries.Select(entry => entry.FullName)];
        }
    }

    /// <summary>The file's name, for the one case in which its contents leave the format open.</summary>
    public string Name { get; }

    public ReadOnlySpan<byte> Bytes => _bytes.AsSpan(0, _count);

    public bool IsZip => Bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..];

    /// <summary>The names of a zip archive's members. Empty for any other file.</summary>
    public IReadOnlyList<string> ZipEntries { get; } = [];
}
