using GridCV.Engine;
using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;
using GridCV.Formats.Streams;
using GridCV.Formats.Tables;

namespace GridCV.Formats.Folders;

/// <summary>Reads a folder that has a file per asset, or a folder per asset with a file per frame.</summary>
internal static class FolderReader
{
    public static Fleet Read(string folder, string? lives, ReadContext context)
    {
        folder = context.Files.PackedFolder(folder);
        var options = context.Options;
        string?[] sideFiles = [lives, options.Failures, options.Replacements, options.Attributes];
        var listing = FolderListing.Of(folder, [.. sideFiles.OfType<string>()], context);
        var oneAsset = options.Layout == DataLayout.Frames;
        var files = listing.Files;
        var folders = listing.Folders;
        var filled = folders.FindAll(asset => asset.Files.Count > 0);
        if (files.Count + filled.Count == 0)
        {
            throw new InputException(
                $"{folder} holds no data. It needs a file per asset, or a folder per asset with a file per frame: " +
                $"{context.Formats.Describe("or")}. {listing.Skipped}".TrimEnd());
        }

        // An empty folder that is named like the others is an asset with no frames, and must not shift a bare vector of
        // lives.
        var patterns = filled.Select(asset => Labels.WithoutDigits(asset.Name)).ToHashSet();
        var byFolder = files.Count == 0
            || (!oneAsset && (filled.Count > 1 || files.Count == 1)
                && filled.Sum(asset => asset.Files.Count) > files.Count);
        var assets = folders.ToLookup(asset => byFolder && patterns.Contains(Labels.WithoutDigits(asset.Name)));
        listing.Skip(assets[false].Select(asset => asset.Path).Concat(byFolder ? files : []));
        if (listing.Skipped is { } skipped)
        {
            context.Notices.Add(skipped);
        }

        var name = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)));
        name = FileNames.IsPacked(name) ? FileNames.Stem(name) : name;
        return byFolder ? OfFolders([.. assets[true]], folder, context)
            : oneAsset ? OfFolders([new(name, folder, files)], folder, context)
            : OfFiles(files, folder, context);
    }

    private static Fleet OfFiles(List<string> paths, string folder, ReadContext context)
    {
        var names = paths.ConvertAll(FileNames.Stem);
        if (names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            var files = Words.Some(paths.Where((_, i) => names[i] == twice));
            throw new InputException(
                $"{folder} has asset {Words.Printable(twice)} twice: {files}. Keep one file for each asset.");
        }

        if (TableIn(paths[0], context) is not null)
        {
            var tables = ParallelReads.Map(paths, path => TableIn(path, context) ?? throw new InputException(
                $"{path} is not a sensor table, but {paths[0]} is. Give it the same header, or move it "
                + "out of the folder."));
            return TableReader.Read(tables, context);
        }

        var streams = ParallelReads.Map(
            context.Select(paths.Count), position => ReadStream(names[position], paths[position], context));
        var fleet = AssetStream.Join("a folder with a file per asset", streams, names, paths.Count, context);
        if (context.Axes is null && context.Training?[MetadataKeys.Axes] is null && fleet.Axes is not null)
        {
            DescribeAxes(fleet, context);
        }

        return fleet;
    }

    private static void DescribeAxes(Fleet fleet, ReadContext context)
    {
        const string Decision = "each file is taken as an asset with";
        if (fleet.Frames != 1)
        {
            context.Guesses.Add(null, $"{Decision} the axes {fleet.Axes}", "that order is usual", ReadKeys.Axes);
            return;
        }

        context.Guesses.AddRoutine(
            null, $"{Decision} a single frame", "it holds one matrix", ReadKeys.Axes, ReadKeys.Layout);
        context.Notices.Add(
            $"{Words.Capitalize(Decision)} a single frame. If one side of a matrix is time, give {ReadKeys.Axes} "
            + $"rows,frames or {ReadKeys.Axes} frames,rows; if the files are one asset's frames, "
            + $"{ReadKeys.Layout} frames.");
    }

    private static Table? TableIn(string path, ReadContext context)
    {
        var file = context.Open(path);
        return file.TranslateErrors(() => TableDetector.Find(file, context, oneAsset: true));
    }

    private static Fleet OfFolders(List<AssetFolder> assets, string folder, ReadContext context)
    {
        const string Source = "a folder per asset";
        var selected = context.Select(assets.Count);
        var oneFileEach = assets.TrueForAll(asset => asset.Files.Count == 1);
        var names = assets.ConvertAll(asset => asset.Name);
        if (oneFileEach && assets.Exists(asset => HoldsStream(asset.Files[0], context)))
        {
            var streams = ParallelReads.Map(
                selected, position => ReadStream(names[position], assets[position].Files[0], context));
            return AssetStream.Join(Source, streams, names, assets.Count, context);
        }

        var stems = assets.ConvertAll(asset => asset.Files.ConvertAll(FileNames.Stem));
        var numbering = FrameNumbers.Of(stems, folder, context, context.Options.TimeUnit);
        var frames = ParallelReads.Map(
            selected, position => ReadFrames(assets[position], numbering.Numbers[position], context));
        var fleet = AssetStream.Join(Source, frames, names, assets.Count, context);
        return numbering.Interval is not { } interval ? fleet : fleet with
        {
            SourceTimeline = new(interval, 0),
            Unit = context.Options.TimeUnit,
            Calendar = numbering.Calendar is { } calendar
                ? calendar with { Origins = Array.ConvertAll(selected, position => calendar.Origins[position]) }
                : null,
        };
    }

    private static bool HoldsStream(string path, ReadContext context) => WithData(path, context, (variable, _) =>
        variable is not NumericArray array || array.LongAxes > (array.IsColour ? 3 : 2)
        || (context.Axes is { Axes.Count: 2 } axes && axes.Has(Axis.Frames)));

    private static AssetStream ReadStream(string name, string path, ReadContext context) =>
        WithData(path, context, (variable, file) => AssetStream.Read(name, variable, file, context));

    private static AssetStream ReadFrames(AssetFolder asset, int[] numbers, ReadContext context)
    {
        var stream = new FrameSeries(numbers.Length, context);
        var frames = numbers.Zip(asset.Files).GroupBy(file => file.First, file => file.Second);
        foreach (var frame in frames.OrderBy(frame => frame.Key))
        {
            var path = frame.Count() == 1
                ? frame.First()
                : throw new InputException(
                    $"{Words.Some(frame)} are all frame {frame.Key}. Keep one file for each frame.");
            WithData(path, context, (variable, file) => stream.Add(frame.Key, variable, file));
        }

        return stream.Finish(asset.Name);
    }

    private static T WithData<T>(string path, ReadContext context, Func<Variable, InputFile, T> use)
    {
        var file = context.Open(path);
        return file.TranslateErrors(() =>
        {
            using var arrays = ArrayFile.Open(file, context);
            return use(DataVariable.Choose(arrays, context), file);
        });
    }
}
