using System.Buffers;
using System.Text;
using GridCV.Engine;
using GridCV.Formats.Messages;

namespace GridCV.Server.Uploads;

/// <summary>
/// Gives an uploaded file its place on disk. Its name is kept, because assets and frames are named by their files, but
/// it cannot lead out of the upload's folder.
/// </summary>
internal static class UploadPaths
{
    /// <summary>The folder that holds the contents of all fields side by side.</summary>
    public const string SharedFolder = "files";

    private const int MaxDepth = 8;
    private const int MaxNameBytes = 255;

    private static readonly SearchValues<char> Forbidden =
        SearchValues.Create([.. Path.GetInvalidFileNameChars(), '\\']);

    /// <summary>The path for a new file. Its folders are made.</summary>
    /// <param name="folder">The full path of the field's folder.</param>
    /// <param name="name">The caller's name for the file, with a slash after each of its folders.</param>
    /// <exception cref="InputException">The name is not a plain relative one, or is taken.</exception>
    public static string Place(string folder, string name)
    {
        var parts = name.Split('/');
        var path = Path.Join([folder, .. parts]);

        // Windows drops trailing dots and spaces, and reads some names as devices. Either changes the full path.
        if (parts.Length > MaxDepth || parts[0] is [_, ':'] || !parts.All(IsPlain) || Path.GetFullPath(path) != path)
        {
            throw new InputException(
                $"{Words.Quote(name)} cannot be the name of an uploaded file. Use a plain name, such as fleet.csv, "
                + $"or one within at most {MaxDepth - 1} folders, such as frames/pump1/001.png.");
        }

        var parents = Enumerable.Range(1, parts.Length - 1).Select(depth => Path.Join([folder, .. parts[..depth]]));
        if (Path.Exists(path) || parents.Any(File.Exists))
        {
            throw new InputException($"The name {Words.Quote(name)} is used twice. Give each file a name of its own.");
        }

        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return path;
    }

    /// <summary>What a field stands for: its only file or folder, or else the folder of all its files.</summary>
    /// <param name="folder">The upload's folder.</param>
    /// <param name="field">The field's name.</param>
    /// <param name="hasOthers">
    /// Whether other fields have files. Then it is moved beside them, unless its name is taken, because the guesses
    /// are listed in the order of their files' paths.
    /// </param>
    public static string ContentOf(string folder, string field, bool hasOthers)
    {
        var own = Path.Join(folder, field);
        var content = Directory.EnumerateFileSystemEntries(own).Take(2).ToArray() is [var only] ? only : own;
        var beside = Path.Join(folder, SharedFolder, Path.GetFileName(content));
        if (!hasOthers || Path.Exists(beside))
        {
            return content;
        }

        Directory.CreateDirectory(Path.Join(folder, SharedFolder));
        Directory.Move(content, beside);
        return beside;
    }

    private static bool IsPlain(string part) => part is not ("" or "." or "..")
        && !part.AsSpan().ContainsAny(Forbidden)
        && !part.Any(char.IsControl)
        && Encoding.UTF8.GetByteCount(part) <= MaxNameBytes;
}
