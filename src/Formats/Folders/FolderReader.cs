using GridCV.Engine;
using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;
using GridCV.Formats.Streams;
using GridCV.Formats.Tables;
using GridCV.Formats.Waveforms;

namespace GridCV.Formats.Folders;

/// <summary>Reads a folder that has a file per asset, or a folder per asset with a file per frame.</summary>
internal static class FolderReader
{
    public static Fleet Read(string folder, string? lives, ReadContext context)
    {
        folder = context.Files.PackedFolder(folder);
        var options = context.Options;
        string?[] sideFiles = [lives, options.Failures, options.Replacements, options.Attributes];
        if (NamedFiles.In(folder, [.. sideFiles.OfType<string>()], context) is { } named)
        {
            return named[0] is { Pattern: { HasFrame: false, HasTime: false }, Files: [var only] }
                && !WaveformReader.IsAskedFor(context) && TableIn(only, context) is not null
                ? throw new InputException(
                    $"{only} is a sensor table, and {ReadKeys.Names} is for frames. Leave it out, and name each "
                    + "table's file after its asset.")
                : OfFolders(named, folder, context);
        }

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

        if (!WaveformReader.IsAskedFor(context) && TableIn(paths[0], context) is not null)
        {
            var tables = ParallelReads.Map(paths, path => TableIn(path, context) ?? throw new InputException(
                $"{path} is not a sensor table, but {paths[0]} is. Give it the same header, or move it "
                + "out of the folder."));
            return TableReader.Read(tables, context);
        }

        var waveforms = WaveformReader.For(paths[0], Holds.Asset, context);
        var fleet = OfStreams("a folder with a file per asset", names, paths, waveforms, context);
        if (fleet.Frames == 1 && NameSuggestion.For(paths, context) is { } suggestion)
        {
            context.Notices.Add(suggestion);
        }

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
        var source = assets[0].Pattern is null ? "a folder per asset" : "files named by asset";
        var names = assets.ConvertAll(asset => asset.Name);
        var first = assets.SelectMany(asset => asset.Files).First();
        if (assets.TrueForAll(asset => asset.Files.Count == 1))
        {
            var paths = assets.ConvertAll(asset => asset.Files[0]);
            var reader = WaveformReader.For(first, Holds.Asset, context);
            if (paths.Exists(path => reader?.HoldsSeveral(path) ?? HoldsStream(path, context)))
            {
                return OfStreams(source, names, paths, reader, context);
            }
        }

        var selected = context.Select(assets.Count);
        var waveforms = WaveformReader.For(first, Holds.Frame, context);
        var times = FileTimes.Of(assets, selected, folder, context);
        var numbering = times is null
            ? FrameNumbers.Of(assets.ConvertAll(asset => asset.Labels), folder, context, context.Options.TimeUnit)
            : null;
        context.ExpectedValues =
            waveforms is null ? ValuesIn([.. selected.SelectMany(position => assets[position].Files)], context) : 0;
        var frames = ParallelReads.Map([.. selected.Index()], asset =>
        {
            var files = InOrder(assets[asset.Item], numbering?.Numbers[asset.Item] ?? times!.Ranks(asset.Index));
            return waveforms?.ReadFrames(names[asset.Item], files) ?? ReadFrames(names[asset.Item], files, context);
        });
        var fleet = AssetStream.Join(source, frames, names, assets.Count, context);
        fleet = waveforms?.Finish(fleet) ?? fleet;
        return numbering?.Interval is not { } interval ? times?.Place(fleet, context) ?? fleet : fleet with
        {
            SourceTimeline = new(interval, 0),
            Unit = context.Options.TimeUnit,
            Calendar = numbering.Calendar is { } calendar
                ? calendar with { Origins = Array.ConvertAll(selected, position => calendar.Origins[position]) }
                : null,
        };
    }

    /// <summary>Reads assets that each have one file.</summary>
    private static Fleet OfStreams(
        string source, List<string> names, List<string> paths, WaveformReader? waveforms, ReadContext context)
    {
        var selected = context.Select(paths.Count);
        List<string> files = [.. selected.Select(position => paths[position])];
        context.ExpectedValues = waveforms is null ? ValuesIn(files, context) : 0;
        var streams = ParallelReads.Map(selected, position =>
            waveforms?.ReadStream(names[position], paths[position])
                ?? ReadStream(names[position], paths[position], context));
        var fleet = AssetStream.Join(source, streams, names, paths.Count, context);
        return waveforms?.Finish(fleet) ?? FileTimes.OfRecordings(fleet, files, context);
    }

    /// <summary>
    /// About how many values the files hold, by an even sample of them. The first suffices if the data is far too small
    /// to be reduced.
    /// </summary>
    private static long ValuesIn(List<string> paths, ReadContext context)
    {
        const int Sampled = 16, Margin = 64;
        long Count(string path) => WithData(path, context, (variable, _) => AssetStream.ValuesIn(variable));
        var byFirst = context.Training is null && context.Options.Bin is null && paths.Count > 0
            ? Count(paths[0]) * (double)paths.Count
            : 0;
        var count = Math.Min(Sampled, paths.Count);
        var sample = Enumerable.Range(0, count).Select(i => paths[(int)((long)i * paths.Count / count)]);
        return (long)(byFirst * Margin < FrameReduction.MaxWholeValues ? byFirst : sample.Average(Count) * paths.Count);
    }

    private static bool HoldsStream(string path, ReadContext context) => WithData(path, context, (variable, _) =>
        variable is not NumericArray array || array.LongAxes > (array.IsColour ? 3 : 2)
        || (context.Axes is { Axes.Count: 2 } axes && axes.Has(Axis.Frames)));

    private static AssetStream ReadStream(string name, string path, ReadContext context) =>
        WithData(path, context, (variable, file) => AssetStream.Read(name, variable, file, context));

    private static List<(int Number, string Path)> InOrder(AssetFolder asset, int[] numbers) =>
    [
        .. numbers.Zip(asset.Files).GroupBy(file => file.First, file => file.Second).OrderBy(frame => frame.Key)
            .Select(frame => frame.Count() == 1
                ? (frame.Key, frame.First())
                : throw new InputException(
                    $"{Words.Some(frame)} are all frame {frame.Key}. Keep one file for each frame.")),
    ];

    private static AssetStream ReadFrames(string name, List<(int Number, string Path)> files, ReadContext context)
    {
        var stream = new FrameSeries(files.Count, context);
        files.ForEach(
            frame => WithData(frame.Path, context, (variable, file) => stream.Add(frame.Number, variable, file)));
        return stream.Finish(name);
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
