using System.IO.Compression;

namespace GridCV.Formats.Files;

/// <summary>The start of a file, from which its format is recognised.</summary>
internal sealed class FileHead
{
    private const int Length = 4096 + 8;

    private readonly Stream _stream;
    private readonly byte[] _bytes = new byte[Length];
    private readonly int _count;

    public FileHead(Stream stream, string name)
    {
        _stream = stream;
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

    public long FileLength => _stream.Length;

    public ReadOnlySpan<byte> Bytes => _bytes.AsSpan(0, _count);

    public bool IsZip => Bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..];

    /// <summary>The names of a zip archive's members. Empty for any other file.</summary>
    public IReadOnlyList<string> ZipEntries { get; } = [];

    /// <summary>True when the file has these bytes at a position. Ask only while it is being recognised.</summary>
    public bool Has(long position, ReadOnlySpan<byte> signature)
    {
        if (position + signature.Length <= _count)
        {
            return Bytes[(int)position..].StartsWith(signature);
        }

        Span<byte> found = stackalloc byte[signature.Length];
        _stream.Position = position;
        return found[.._stream.ReadAtLeast(found, found.Length, throwOnEndOfStream: false)].SequenceEqual(signature);
    }
}
