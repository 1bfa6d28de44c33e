using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Images;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;
using GridCV.Formats.Streams;

namespace GridCV.Formats.Folders;

/// <summary>Decides whether frames are placed by their dates, and finds those in the files or their names.</summary>
internal static class FileTimes
{
    private const string InFiles = "the times in their files";
    private const double Year = 365.25 * IsoDates.Day;

    /// <summary>The start of 2001. A camera that has lost its clock starts again in 1970, 1980 or 2000.</summary>
    private const double LostClockBefore = 978_307_200;

    /// <summary>The times of the selected assets' files, each of which is a frame. Null to go by their names.</summary>
    public static FrameTimes? Of(List<AssetFolder> assets, int[] selected, string folder, ReadContext context)
    {
        var options = context.Options;
        var pattern = assets[0].Pattern;
        var labels = assets.ConvertAll(asset => asset.Labels);

        // An interval without a unit says that the frames are evenly spaced, and so does a model without dates.
        var isAsked = options.TimeUnit is not null;
        var isFree = context.Training is null && options.FrameInterval is null && pattern?.HasFrame != true;
        var files = Array.ConvertAll(selected, position => assets[position].Files);
        if ((!isAsked && !isFree)
            || files.SelectMany(own => own).Select(context.Open).FirstOrDefault() is not { } first)
        {
            return null;
        }

        var isRadiometric = !options.Picture && CameraFacts.IsRadiometric(first) == true;
        if (NameTimes.Of(labels, folder, context) is { } named)
        {
            var isDated = pattern?.HasTime == true || context.Training?[MetadataKeys.DatedFrames] is not null
                || (isFree && isRadiometric && named.Seconds.All(AreDistinct));
            return named.HaveDates && isDated
                ? new(Array.ConvertAll(selected, position => named.Seconds[position]), "the times in their names")
                {
                    AreUtc = named.Kind == NameTimeKind.Unix,
                }
                : null;
        }

        return isAsked || isRadiometric || (!options.AgeFromFirstFrame && !FrameNumbers.AreCounted(labels))
            ? InEach(files, first, context)
            : null;
    }

    /// <summary>Places the frames of recordings, a file for each asset, by their times if a unit was given.</summary>
    public static Fleet OfRecordings(Fleet fleet, IEnumerable<string> paths, ReadContext context)
    {
        if (context.Options.TimeUnit is null || !context.Images.HasTemperatures || context.Axes is not null)
        {
            return fleet;
        }

        var times = paths.Select(path => CameraFacts.TimesIn(context.Open(path)) is { } own
            && Sequences.Gaps(own).All(gap => gap >= 0) && AreDistinct(own)
                ? own
                : throw new InputException(
                    $"{path} does not hold a rising time for each frame, so its ages cannot be counted in "
                    + $"{Names.Of(context.Options.TimeUnit.Value)}. Sweep without {ReadKeys.TimeUnit}, and give "
                    + $"{ReadKeys.FrameInterval}."));
        return new FrameTimes([.. times], InFiles).Place(fleet, context);
    }

    private static FrameTimes? InEach(List<string>[] files, InputFile first, ReadContext context)
    {
        var isNeeded = context.Training?[MetadataKeys.DatedFrames] is not null;
        if (!isNeeded && CameraFacts.TimesIn(first) is null)
        {
            return null;
        }

        double TimeOf(string path) => CameraFacts.TimesIn(context.Open(path)) is [var time] ? time : double.NaN;
        var times = ParallelReads.Map(files, own => own.Select(TimeOf).ToArray());
        var all = files.Zip(times)
            .SelectMany(own => own.First.Zip(own.Second, (path, time) => (Path: path, Time: time)))
            .ToList();
        var fault = all.Find(file => double.IsNaN(file.Time)).Path is { } undated ? $"{undated} holds no time"
            : Array.FindIndex(times, own => !AreDistinct(own)) is >= 0 and var asset
                ? $"{files[asset][0]} and the asset's other files mostly repeat their times"
            : null;
        if (fault is not null)
        {
            context.Notices.Add(isNeeded
                ? throw new InputException(
                    $"{fault}, but the model's frames were placed by their times. Use the camera's own files, or put "
                    + "the date in each name.")
                : $"{fault}, so the frames are numbered by their names.");
            return null;
        }

        var newest = all.Max(file => file.Time);
        return all.Find(file => file.Time < Math.Min(LostClockBefore, newest - (5 * Year))) is ({ } path, var early)
            ? throw new InputException(
                $"{path} was taken on {Dates.Format(early)}, years before the others, as if the camera had lost its "
                + "clock. Move it away, or put the date in each name.")
            : new FrameTimes(times, InFiles);
    }

    /// <summary>False for copies of one file, and for a clock that stands still.</summary>
    private static bool AreDistinct(double[] times) => times.Length < 2 || 2 * times.Distinct().Count() > times.Length;
}
