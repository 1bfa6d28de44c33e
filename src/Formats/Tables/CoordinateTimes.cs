using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Formats.Arrays;
using GridCV.Formats.Clocks;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Tables;

/// <summary>Places an array's frames by the times in its file, on the grid that a table would get.</summary>
internal static class CoordinateTimes
{
    /// <param name="fleet">The assets, whose frames are numbered by their positions in their arrays.</param>
    /// <param name="times">The times along the array of each asset, or one list for all.</param>
    /// <param name="file">The first file.</param>
    /// <param name="context">The read.</param>
    public static Fleet Apply(Fleet fleet, IReadOnlyList<Column> times, InputFile file, ReadContext context)
    {
        var options = context.Options;
        if ((options.TimeColumn ?? context.Training?[MetadataKeys.TimeColumn]) is Table.None)
        {
            context.SaveSetting(MetadataKeys.TimeColumn, Table.None);
            return fleet;
        }

        var areNames = times[0].Kind == ColumnKind.Text && !IsTime(times[0].Text(0));
        if (areNames || (times.All(IsCount) && times[0].Seconds is null && options.TimeStep is null))
        {
            return fleet;
        }

        if (context.Training is { } training && !IsOnGridOf(training, times[0], options))
        {
            context.Notices.Add(
                file, $"its coordinate {times[0].Name} is not used, since the model counts frames by their positions.");
            return fleet;
        }

        var scan = Scan(times, file, context);
        var grid = TimeGridChooser.Choose(scan, context);
        var assets = fleet.Assets.Select((asset, i) =>
        {
            var run = new RunSpan(scan.Machines[Math.Min(i, times.Count - 1)]);
            var own = run.Machine.Series.First().Times;
            var numbers = Array.ConvertAll(asset.FrameNumbers.ToArray(), number => grid.FrameOf(own[number - 1], run));
            var shift = grid.FromFirstRow && numbers.Length > 0 ? numbers.Min() - 1 : 0;
            return (
                Asset: Renumber(asset, Array.ConvertAll(numbers, number => number - shift), fleet.Size.Length),
                End: grid.FrameOf(run.Machine.Latest, run) - shift,
                Origin: grid.OriginOf(run) + (shift * grid.Step * grid.Scale));
        }).ToList();
        var isAsCounted = !scan.AreDates && options.TimeStep is null
            && grid.Timeline == new Timeline(options.FrameInterval ?? 1, 0)
            && assets.Zip(fleet.Assets).All(
                pair => pair.First.Asset.FrameNumbers.Span.SequenceEqual(pair.Second.FrameNumbers.Span));
        context.SaveSetting(MetadataKeys.PlacedByTimes, isAsCounted ? null : "true");
        Note(grid, scan, times[0].Name, context);
        var zone = scan.Rows.Rules.Zone;
        var offsetAt = zone is null ? scan.Rows.Column.Offsets.ToFunction() : zone.OffsetAt;
        context.DateStyle = scan.Rows.Column.HasDays ? new DateStyle(null, zone?.Name, offsetAt) : null;
        return fleet with
        {
            Assets = assets.ConvertAll(one => one.Asset),
            Frames = assets.Max(one => one.End),
            SourceTimeline = grid.Timeline,
            Unit = grid.Timeline.Interval == grid.Step ? grid.Unit ?? TimeUnits.Lasting(times[0].Seconds) : null,
            Calendar = scan.Rows.Column.HasDays
                ? new AssetCalendar(
                    assets.ConvertAll(one => one.Origin), grid.Scale * grid.Step / grid.Timeline.Interval, offsetAt)
                : null,
        };
    }

    private static IEnumerable<double> NumbersOf(Column times) =>
        Enumerable.Range(0, times.Length).Select(i => times.Number(i) ?? double.NaN);

    private static bool IsCount(Column times) =>
        Sequences.IsIndex(NumbersOf(times)) || (times.Length == 1 && times.Number(0) is 0 or 1);

    /// <summary>False for a model that was trained on positions, unless the times are its own steps.</summary>
    private static bool IsOnGridOf(TrainingSettings training, Column times, ReadOptions options) =>
        training[MetadataKeys.PlacedByTimes] is not null
        || options.TimeStep is not null || (times.Kind == ColumnKind.Numbers
            ? NumbersOf(times).Min() >= training.TimeStep
                && Math.Abs((Sequences.Gaps([.. NumbersOf(times).Order()]).DefaultIfEmpty(training.TimeStep).Min()
                    / training.TimeStep) - 1) < TimeGrid.Tolerance
            : options.TimeUnit is not null);

    /// <summary>Reads the times as a table in which each list is a machine.</summary>
    private static TableScan Scan(IReadOnlyList<Column> times, InputFile file, ReadContext context)
    {
        foreach (var own in times)
        {
            var seen = new HashSet<string>();
            if (Enumerable.Range(0, own.Length).FirstOrDefault(i => !IsTime(own.Text(i)) || !seen.Add(own.Text(i)), -1)
                is >= 0 and var odd)
            {
                throw file.Fault(
                    $"has {Words.Quote(own.Text(odd))} as the time of frame {odd + 1}, in {Words.Printable(own.Name)}. "
                    + $"Give each frame a time of its own, or give {ReadKeys.TimeColumn} {Table.None}.");
            }
        }

        var tables = times.Select((own, i) =>
        {
            Column[] columns = [Column.OfNumbers("asset", own.Length, _ => i + 1), DimensionTable.WithUnit(own)];
            var first = new SampleRow(2, [columns[0].Text(0), own.Text(0)]);
            return new Table(new ColumnSheet(file, columns), [.. columns.Select(column => column.Name)], first, 2)
            {
                Time = 1,
                TimeOfDay = -1,
            };
        });
        var rules = new TimeRules { Zone = context.Options.TimeZone is { } name ? Zone.Named(name) : null };
        var scan = TableScan.Of([.. tables], rules, context, budget: long.MaxValue);
        context.SaveSetting(MetadataKeys.TimeZone, context.Options.TimeZone);
        return scan.Rows.Skipped.Count == 0 ? scan : throw file.Fault(
            $"has times in {Words.Printable(times[0].Name)} from years before the rest, as a clock that was reset "
            + "gives. Correct them.");
    }

    private static bool IsTime(string text) =>
        NumberParser.Parse(text, out var number) > NumberKind.Missing ? double.IsFinite(number) : Dates.IsDate(text);

    /// <summary>Puts the frames in the order of their new numbers, and averages those that share one.</summary>
    private static Asset Renumber(Asset asset, int[] numbers, int size)
    {
        if (numbers.Zip(numbers.Prepend(0)).All(pair => pair.First > pair.Second))
        {
            return asset.WithFrames(numbers, asset.Values);
        }

        var frames = Enumerable.Range(0, numbers.Length).Where(i => numbers[i] > 0).GroupBy(i => numbers[i])
            .OrderBy(frame => frame.Key).ToList();
        var values = new double[frames.Count * size];
        var counts = new int[size];
        foreach (var (position, frame) in frames.Index())
        {
            var mean = values.AsSpan(position * size, size);
            Array.Clear(counts);
            foreach (var i in frame)
            {
                var own = asset.Frame(i);
                for (var pixel = 0; pixel < size; pixel++)
                {
                    mean[pixel] += double.IsNaN(own[pixel]) ? 0 : own[pixel];
                    counts[pixel] += double.IsNaN(own[pixel]) ? 0 : 1;
                }
            }

            for (var pixel = 0; pixel < size; pixel++)
            {
                mean[pixel] = counts[pixel] == 0 ? double.NaN : mean[pixel] / counts[pixel];
            }
        }

        return asset.WithFrames(frames.Select(frame => frame.Key).ToArray(), values);
    }

    private static void Note(TimeGrid grid, TableScan scan, string name, ReadContext context)
    {
        var step = Words.WithUnit(Words.Number(grid.Step), grid.Unit is { } unit ? Names.Of(unit) : null);
        context.Guesses.Add(
            null,
            $"the frames are placed by the times in {name}, {step} apart"
                + (grid.FromFirstRow ? ", from each asset's first" : ""),
            "the file gives each frame a time",
            ReadKeys.TimeStep);
        if (!grid.FitsExactly(scan.Machines))
        {
            context.Notices.Add(
                "The times are irregular, so each frame goes to the nearest point of that grid, and frames that meet "
                + "there are averaged.");
        }
    }
}
