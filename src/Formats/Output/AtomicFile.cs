using System.Text;

namespace GridCV.Formats.Output;

/// <summary>A file to write, and what fills it. The stream is to be left open.</summary>
internal sealed record FileContent(string Path, Action<Stream> Write)
{
    /// <summary>UTF-8 without a byte-order mark.</summary>
    public static FileContent Text(string path, string text) => Text(path, () => text);

    /// <summary>The same for text that is asked for only when its turn comes.</summary>
    public static FileContent Text(string path, Func<string> text) =>
        new(path, file => file.Write(Encoding.UTF8.GetBytes(text())));
}

/// <summary>
/// Writes to a temporary file and renames it, so that even after a crash a reader never finds a partial file.
/// </summary>
internal static class AtomicFile
{
    /// <summary>Writes UTF-8 without a byte-order mark.</summary>
    public static void WriteText(string path, string text) => Write(path, FileContent.Text(path, text).Write);

    /// <summary>Writes the file, making its folder if need be.</summary>
    /// <param name="path">The file.</param>
    /// <param name="write">Fills the stream and leaves it open.</param>
    /// <param name="secret">Lets only the owner read the file, from its first byte on.</param>
    public static void Write(string path, Action<Stream> write, bool secret = false)
    {
        using var file = new StagedFile(path);
        file.Fill(write, secret);
        file.Commit();
    }

    /// <summary>
    /// Writes files that belong together, and puts them in place in order. If one cannot be replaced, as when a
    /// spreadsheet has it open on Windows, all of them stay as they were.
    /// </summary>
    public static void WriteAll(params IReadOnlyList<FileContent> contents)
    {
        var files = contents.Select(content => new StagedFile(content.Path)).ToList();
        try
        {
            foreach (var (file, content) in files.Zip(contents))
            {
                file.Fill(content.Write, secret: false);
                file.BackUp();
            }

            files.ForEach(file => file.Commit());
        }
        catch (IOException)
        {
            files.ForEach(file => file.RollBack());
            throw;
        }
        finally
        {
            files.ForEach(file => file.Dispose());
        }
    }
}
