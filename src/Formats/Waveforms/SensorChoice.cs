using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Waveforms;

/// <summary>The sensors that every frame has, and how to find them among a snapshot's columns.</summary>
/// <param name="Names">Their headers, or "sensor 1", "sensor 2"...</param>
/// <param name="Columns">Their positions in the snapshot from which they were chosen.</param>
/// <param name="Width">The number of that snapshot's columns.</param>
internal sealed record SensorChoice(string[] Names, int[] Columns, int Width)
{
    private const int MaxSensors = 256;
    private const string Unnamed = "sensor ";

    /// <summary>The columns that the user picked, else the model's sensors, else all but the clocks.</summary>
    public static SensorChoice Of(Snapshot first, InputFile file, ReadContext context)
    {
        var options = context.Options;
        var trained = context.Training is { } training ? Saved(training) : null;
        if (trained is not null && options.Channels is null)
        {
            return trained;
        }

        var clock = options.TimeColumn is null or "none" ? [] : Picked(options.TimeColumn, first, file);
        var found = TraceKinds.Sensors(first).Except(clock)
            .Where(column => !first.Traces[column].Values.All(double.IsNaN)).ToList();
        int[] columns = options.Channels is { } list ? Picked(list, first, file) : [.. found];
        if (columns.Length is 0 or > MaxSensors || (trained is not null && columns.Length != trained.Names.Length))
        {
            var wanted = trained is null ? $"1 to {MaxSensors} are read" : $"the model has {trained.Names.Length}";
            throw file.Fault(
                $"gives {Words.Count(columns.Length, "sensor")} beside its clocks, and {wanted}. Pick the columns with "
                + $"{ReadKeys.Channels}, or say with {ReadKeys.Axes} how the samples lie.");
        }

        var left = Enumerable.Range(0, first.Traces.Count).Except(columns)
            .Select(column => first.Traces[column].Name ?? Words.Number(column + 1)).ToList();
        if (options.Channels is null && left.Count > 0)
        {
            context.Guesses.Add(
                null,
                $"the snapshots' {(left.Count > 1 ? "columns" : "column")} {Words.Some(left)} "
                    + $"{(left.Count > 1 ? "are" : "is")} left out",
                "clocks, indexes and text are no readings",
                ReadKeys.Channels);
        }

        var names = Array.ConvertAll(columns, column => Words.Printable(first.Traces[column].Name ?? ""));
        var areNamed = !names.Contains("") && names.Distinct(StringComparer.OrdinalIgnoreCase).Count() == names.Length;
        return new(
            trained?.Names ?? [.. names.Select((name, i) => areNamed ? name : $"{Unnamed}{i + 1}")],
            columns,
            first.Traces.Count);
    }

    public void Save(ReadContext context)
    {
        context.SaveSetting(MetadataKeys.Sensors, string.Join('\n', Names));
        context.SaveSetting(MetadataKeys.SensorColumns, string.Join(',', Columns.Select(column => column + 1)));
        context.SaveSetting(MetadataKeys.SnapshotWidth, Words.Number(Width));
    }

    /// <summary>The sensors' positions in a snapshot: by name, or by position if either has no names.</summary>
    public int[] In(Snapshot snapshot, InputFile file, ReadContext context)
    {
        var header = snapshot.Traces.Select(trace => Words.Printable(trace.Name ?? "")).ToList();
        var byName = Array.ConvertAll(Names, name => ColumnNames.Named(header, name));
        if (!byName.Contains(-1) && (context.Training is null || context.Options.Channels is null))
        {
            return byName;
        }

        // Names may differ in their numbers, as when each file's variables carry the file's own.
        var columns = snapshot.Traces.Count == Width ? Columns : [.. TraceKinds.Sensors(snapshot)];
        bool Fits(string name, int column) => name.StartsWith(Unnamed, StringComparison.Ordinal) || header[column] is ""
            || Labels.WithoutDigits(header[column]) == Labels.WithoutDigits(name)
            || context.Options.Channels is not null;
        return columns.Length == Names.Length && Names.Zip(columns, Fits).All(fits => fits)
            ? columns
            : throw file.Fault(
                $"has {Words.Count(header.Count, "column")}"
                + (header.Contains("") ? "" : $" ({Words.Some(header)})")
                + $", but {(context.Training is null ? "the first snapshot" : "the model")} has "
                + $"{Words.Count(Names.Length, "sensor")} ({Words.Some(Names)}) among {Width}. Give every snapshot the "
                + $"same sensors, or pick them with {ReadKeys.Channels}.");
    }

    /// <summary>The columns of a list of positions and names.</summary>
    public static int[] Picked(string list, Snapshot snapshot, InputFile file)
    {
        var header = snapshot.Traces.Select(trace => trace.Name ?? "").ToList();
        return [.. list.Split(',', StringSplitOptions.TrimEntries).SelectMany(item =>
            ColumnNames.Named(header, item) is >= 0 and var column ? [column]
            : PositionRanges.TryParse(item) is { } range && range.Last <= header.Count ? range.Positions()
            : throw file.Fault(
                $"has no column {Words.Quote(item)}. Name one of its {header.Count} by its header, or by its position "
                + "from 1.")).Distinct()];
    }

    private static SensorChoice? Saved(TrainingSettings training)
    {
        var names = WaveformRecipe.SensorsIn(training.Metadata);
        var width = training.Number(MetadataKeys.SnapshotWidth) ?? 0;
        return PositionRanges.TryParse(training[MetadataKeys.SensorColumns] ?? "") is { } columns
            && columns.Last <= Math.Min(width, Limits.FrameValues) && columns.Positions().Count() == names.Length
                ? new(names, [.. columns.Positions()], (int)width)
                : null;
    }
}
