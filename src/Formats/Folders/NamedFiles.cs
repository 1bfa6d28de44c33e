using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Folders;

/// <summary>Sorts the files in and below a folder into assets, by a pattern of their names.</summary>
internal static class NamedFiles
{
    /// <summary>Null without a pattern, or when the pattern is a model's and fits none of these files.</summary>
    public static List<AssetFolder>? In(string root, IReadOnlyList<string> sideFiles, ReadContext context)
    {
        if (context.Options.Names is not { } text)
        {
            return null;
        }

        var pattern = new NamePattern(text);
        var all = DataFiles.Below(root, sideFiles, context);
        var matches = all.Select(path => (Path: path, Found: pattern.Match(Path.GetRelativePath(root, path))))
            .Where(file => file.Found is not null).ToDictionary(file => file.Path, file => file.Found!.Value);
        var data = DataFiles.Among([.. matches.Keys], context);
        if (data.Count == 0)
        {
            var fault = $"{Words.Quote(text)} fits no data file in {root}";
            if (text != context.Training?[MetadataKeys.Names])
            {
                throw new InputException(
                    $"{ReadKeys.Names} {fault}. It must fit a whole name, with * for any other part. The files are: "
                    + $"{Words.Some(all.Select(path => Path.GetRelativePath(root, path)).DefaultIfEmpty("none"), 3)}.");
            }

            context.Notices.Add($"The model's pattern of names {fault}, and is not used.");
            return null;
        }

        if (all.Except(data).Select(path => Path.GetRelativePath(root, path)).ToList() is [_, ..] skipped)
        {
            context.Notices.Add(
                $"Skipped {Words.Count(skipped.Count, "file")} in {root}, as not data or not fitting {ReadKeys.Names}: "
                + $"{Words.Some(skipped, 3)}.");
        }

        context.SaveSetting(MetadataKeys.Names, text);
        var assets = data.Order(NaturalOrder.Instance)
            .GroupBy(path => matches[path].Asset ?? Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(path)))!)
            .OrderBy(asset => asset.Key, NaturalOrder.Instance);
        return [.. assets.Select(asset => OfAsset(asset.Key, asset))];

        AssetFolder OfAsset(string name, IEnumerable<string> paths)
        {
            var files = paths.Select(path => (Path: path, Label: matches[path].Label ?? FileNames.Stem(path)))
                .OrderBy(file => file.Label, NaturalOrder.Instance).ToList();
            return new AssetFolder(name, root, files.ConvertAll(file => file.Path))
            {
                Labels = files.ConvertAll(file => file.Label),
                Pattern = pattern,
            };
        }
    }
}
