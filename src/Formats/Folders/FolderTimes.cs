using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Hdf5;
using GridCV.Formats.Options;
using GridCV.Formats.Streams;
using GridCV.Formats.Tables;

namespace GridCV.Formats.Folders;

/// <summary>Places the frames of a folder with a netCDF file for each asset by the times in those files.</summary>
internal static class FolderTimes
{
    /// <summary>The same fleet if its files give no times.</summary>
    public static Fleet Apply(Fleet fleet, FolderListing listing, ReadContext context)
    {
        var paths = listing.Files.Select(path => (Name: FileNames.Stem(path), Path: path))
            .Concat(listing.Folders.Where(one => one.Files is [_]).Select(one => (one.Name, Path: one.Files[0])))
            .ToLookup(one => one.Name, one => one.Path);
        if (fleet.Axes is null || !fleet.Assets.All(asset => paths.Contains(asset.Name))
            || context.Open(paths[fleet.Assets[0].Name].First()).Format is not Hdf5Format)
        {
            return fleet;
        }

        var found = ParallelReads.Map(fleet.Assets, asset => TimesIn(context.Open(paths[asset.Name].First()), context));
        var timed = Array.Find(found, one => one.Times is not null).File;
        return timed is null ? fleet : CoordinateTimes.Apply(
            fleet,
            Array.ConvertAll(found, one => one.Times ?? throw one.File.Fault(
                $"gives its frames no times, but {timed.Path} does. Give every file a coordinate of times.")),
            timed,
            context);
    }

    private static (InputFile File, Column? Times) TimesIn(InputFile file, ReadContext context) =>
        (file, file.TranslateErrors(() =>
        {
            using var arrays = ArrayFile.Open(file, context);
            return DataVariable.Choose(arrays, context) is NumericArray { Count: > 0 } array
                ? LabelledArray.Of(array, file, context, oneAsset: true).Coordinate(Axis.Frames)
                : null;
        }));
}
