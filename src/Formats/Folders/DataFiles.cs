using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Images;

namespace GridCV.Formats.Folders;

/// <summary>Lists files within the limits, and tells measurements from the pictures beside them.</summary>
internal static class DataFiles
{
    public static List<string> Listed(string folder, Func<string, IEnumerable<string>> list)
    {
        var entries = InputFile.TranslateErrors(
            folder, () => list(folder).Take(Limits.Items + 1).Order(StringComparer.Ordinal).ToList());
        return entries.Count <= Limits.Items
            ? entries
            : throw new InputException($"{folder} has more than {Limits.Items:N0} entries, which is the limit.");
    }

    /// <summary>Every file in and below a folder, but for hidden files and the side files.</summary>
    public static List<string> Below(string root, IReadOnlyList<string> sideFiles, ReadContext context)
    {
        List<string> files = [];
        List<string> folders = [root];
        for (var depth = 0; folders.Count > 0; depth++)
        {
            files.AddRange(folders.SelectMany(folder => Listed(folder, context.Files.FilesIn)));
            folders = [.. folders.SelectMany(folder => Listed(folder, context.Files.FoldersIn)).Where(IsShown)];
            if (depth > Limits.Depth || files.Count + folders.Count > Limits.Items)
            {
                throw new InputException(
                    $"{root} is past the limits of {Limits.Depth} levels and {Limits.Items:N0} entries. Does a link "
                    + "lead back into it?");
            }
        }

        return [.. files.Where(IsShown).ExceptBy(sideFiles.Select(Path.GetFullPath), Path.GetFullPath)];

        static bool IsShown(string path) => !FileNames.IsHidden(path);
    }

    /// <summary>The files of known formats, less the previews and photographs that cameras save beside them.</summary>
    public static List<string> Among(List<string> files, ReadContext context)
    {
        files = files.FindAll(path =>
            FileNames.Extension(path) is "" || context.Formats.WithExtension(FileNames.Extension(path)) is not null);
        return WithoutPhotographs(WithoutPreviews(files), context);
    }

    /// <summary>A picture that has the name of a file of temperatures is its preview.</summary>
    private static List<string> WithoutPreviews(List<string> files)
    {
        static string PlaceOf(string path) => Path.Join(Path.GetDirectoryName(path), FileNames.Stem(path));
        var measured = files.Where(path => !IsPicture(path)).Select(PlaceOf).ToHashSet();
        return files.FindAll(path => !IsPicture(path) || !measured.Contains(PlaceOf(path)));
    }

    /// <summary>
    /// A JPEG without temperatures among those with them is from the camera's lens for visible light.
    /// </summary>
    private static List<string> WithoutPhotographs(List<string> files, ReadContext context)
    {
        var kinds = files.Where(path => FileNames.Extension(path) is ".jpg" or ".jpeg")
            .ToLookup(path => CameraFacts.IsRadiometric(context.Open(path)));
        return kinds.Contains(true) ? [.. files.Except(kinds[false])] : files;
    }

    private static bool IsPicture(string path) => FileNames.Extension(path) is ".png" or ".jpg" or ".jpeg" or ".bmp";
}
