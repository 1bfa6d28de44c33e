using System.IO.Compression;
using GridCV.Formats.Arrays;
using GridCV.Formats.Files;

namespace GridCV.Formats.NumPy;

/// <summary>NumPy's .npz format: a zip archive of .npy files.</summary>
internal static class NpzReader
{
    public static List<Variable> Read(ArrayFile arrays)
    {
        var archive = arrays.KeepOpen(new ZipArchive(arrays.KeepOpen(arrays.File.Open())));
        var variables = new List<Variable>();
        foreach (var entry in archive.Entries.Where(entry => entry.FullName.EndsWith(".npy", StringComparison.Ordinal)))
        {
            arrays.CountItem(depth: 1);
            using var stream = new ZipMember(entry, arrays.File.Length);
            variables.Add(NpyReader.Read(entry.FullName[..^4], stream, entry.Length, (start, type) =>
            {
                var member = new ZipMember(entry, arrays.File.Length);
                member.Skip(start);
                return new StreamValues(member, type) { Check = member.Verify };
            }));
        }

        return variables;
    }
}
