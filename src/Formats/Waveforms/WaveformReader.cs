using System.Globalization;
using System.Runtime.InteropServices;
using GridCV.Engine;
using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Streams;

namespace GridCV.Formats.Waveforms;

/// <summary>
/// Turns snapshots into frames whose rows are named channels, as a table's are. The recipe and the sensors are the
/// model's, or are chosen from the first snapshot. Thread-safe.
/// </summary>
internal sealed class WaveformReader(WaveformRecipe recipe, SensorChoice sensors, ReadContext context)
{
    private readonly FrameSize _size = new(sensors.Names.Length * recipe.Length, 1);

    /// <summary>True when the options or the model say that the data is waveforms.</summary>
    public static bool IsAskedFor(ReadContext context) =>
        context.Options.SampleRate is not null || context.Training?[MetadataKeys.SampleRate] is not null;

    /// <summary>True for a file that holds more than one snapshot.</summary>
    public bool HoldsSeveral(string path) =>
        With(context.Open(path), Holds.Asset, null, context, file => file.Assets[0].Frames.Skip(1).Any());

    /// <summary>The reader for files like this one; null if they are not waveforms.</summary>
    public static WaveformReader? For(string path, Holds holds, ReadContext context)
    {
        var file = context.Open(path);
        return IsAskedFor(context) || WaveformDetector.Finds(file, holds, null, context)
            ? With(file, holds, null, context, opened => For(opened, context))
            : null;
    }

    /// <summary>Reads a file that holds all the assets; null if they are not waveforms.</summary>
    public static Fleet? ReadFleet(InputFile file, ArrayFile? arrays, ReadContext context) =>
        !IsAskedFor(context) && !WaveformDetector.Finds(file, Holds.Fleet, arrays, context)
            ? null
            : With(file, Holds.Fleet, arrays, context, opened =>
            {
                var reader = For(opened, context);
                var assets = opened.Assets;
                var names = assets[0].Name is not null ? assets.ConvertAll(asset => asset.Name!)
                    : file.Format.HoldsArrays ? null
                    : [file.Stem];
                var streams = context.Select(assets.Count).Select(position => reader.Collect(
                    names?[position] ?? ArrayStreams.NameAt(position), add => reader.Add(opened, position, add)))
                    .ToList();
                opened.Verify();
                return reader.Finish(AssetStream.Join(file.Format.Name, streams, names, assets.Count, context));
            });

    /// <summary>Reads an asset that has one file.</summary>
    public AssetStream ReadStream(string name, string path) =>
        With(context.Open(path), Holds.Asset, null, context, file => Collect(name, add => Add(file, 0, add)));

    /// <summary>Reads an asset that has a file for each snapshot.</summary>
    public AssetStream ReadFrames(string name, List<(int Number, string Path)> files) => Collect(
        name,
        add => files.ForEach(frame => With(context.Open(frame.Path), Holds.Frame, null, context, file =>
        {
            Add(file, 0, (_, values) => add(frame.Number, values));
            return true;
        })));

    /// <summary>
    /// Names the channels. Those that a sensor never gave, such as the bands of a set speed, are dropped.
    /// </summary>
    public Fleet Finish(Fleet fleet)
    {
        List<string> channels = [.. sensors.Names.SelectMany(recipe.ChannelsOf)];
        bool IsObserved(int channel) => fleet.Assets.Any(asset =>
            Enumerable.Range(0, asset.FrameCount).Any(frame => !double.IsNaN(asset.Frame(frame)[channel])));
        int[] kept =
            [.. Enumerable.Range(0, channels.Count).Where(at => context.Training is not null || IsObserved(at))];
        Asset Narrowed(Asset asset) => asset.WithFrames(
            asset.FrameNumbers,
            Enumerable.Range(0, asset.FrameCount)
                .SelectMany(frame => kept.Select(at => asset.Frame(frame)[at])).ToArray());
        return fleet with
        {
            Source = $"waveforms in {fleet.Source}",
            Size = new(kept.Length, 1),
            Channels = [.. kept.Select(at => channels[at])],
            Assets = kept.Length == channels.Count ? fleet.Assets : [.. fleet.Assets.Select(Narrowed)],
        };
    }

    private static WaveformReader For(WaveformFile opened, ReadContext context)
    {
        var file = opened.File;
        RefuseOtherOptions(context);
        var first = WaveformDetector.FirstIn(opened) ?? throw file.Fault(
            "starts with no samples, or only zeros, so its sensors cannot be found. Move it away if it is empty.");
        var rate = SampleRates.Choose(first, opened, context);
        var sensors = SensorChoice.Of(first, file, context);
        var length = sensors.In(first, file, context).Max(column => Recorded(first.Traces[column]).Length);
        var recipe = (context.Training is { } training ? WaveformRecipe.In(training.Metadata) : null)
            ?? (length >= Snapshot.MinSamples ? WaveformRecipe.For(rate, length) : throw file.Fault(
                $"holds {opened.First!.Description}, and a spectrum needs at least {Snapshot.MinSamples} samples. "
                + $"Check {ReadKeys.Axes}, or leave out {ReadKeys.SampleRate}."));
        if (context.Axes is null && opened.First is { Frames: > 1 } or { Assets: > 1 })
        {
            context.Guesses.Add(
                file, $"the array is taken as {opened.First!.Description}", "its shape suggests that", ReadKeys.Axes);
        }

        sensors.Save(context);
        context.SaveSetting(MetadataKeys.Axes, context.Axes?.ToString());
        context.SaveSetting(MetadataKeys.SampleRate, recipe.Rate.ToString("R", CultureInfo.InvariantCulture));
        context.SaveSetting(MetadataKeys.SegmentLength, Words.Number(recipe.Segment));
        return new(recipe, sensors, context);
    }

    private static void RefuseOtherOptions(ReadContext context)
    {
        var options = context.Options;
        (OptionKey Key, bool IsGiven)[] others =
        [
            (ReadKeys.Crop, options.Crop is not null), (ReadKeys.Bin, options.Bin is not null),
            (ReadKeys.Layout, options.Layout is DataLayout.Table or DataLayout.Matrix),
            (ReadKeys.AssetColumn, options.AssetColumn is not null), (ReadKeys.TimeStep, options.TimeStep is not null),
            (ReadKeys.TagColumn, options.TagColumn is not null), (ReadKeys.HourMeter, options.HourMeter is not null),
            (ReadKeys.ValueColumn, options.ValueColumn is not null),
        ];
        if (Array.FindIndex(others, option => option.IsGiven) is >= 0 and var given)
        {
            throw new InputException(
                $"{others[given].Key} is for images or tables, but the data is read as waveforms. Leave it out.");
        }
    }

    private static T With<T>(
        InputFile file, Holds holds, ArrayFile? arrays, ReadContext context, Func<WaveformFile, T> use) =>
        file.TranslateErrors(() =>
        {
            using var opened = WaveformFile.Open(file, holds, context, arrays);
            return use(opened);
        });

    /// <summary>The samples without the NaN that pad a short snapshot to the length of the others.</summary>
    private static Span<double> Recorded(Trace trace) =>
        trace.Values.AsSpan(0, Array.FindLastIndex(trace.Values, value => !double.IsNaN(value)) + 1);

    private AssetStream Collect(string name, Action<Action<int, double[]?>> read)
    {
        List<int> numbers = [];
        List<double> values = [];
        var last = 0;
        read((number, frame) =>
        {
            last = number;
            numbers.AddRange(frame is null ? [] : [number]);
            values.AddRange(frame ?? []);
        });
        return new(new Asset(name, numbers.ToArray(), context.Keep(CollectionsMarshal.AsSpan(values))), _size, last);
    }

    private void Add(WaveformFile file, int asset, Action<int, double[]?> add)
    {
        foreach (var (number, snapshot) in file.Assets[asset].Frames)
        {
            add(number, snapshot.IsEmpty ? null : Measure(snapshot, file));
        }
    }

    /// <summary>Null for a missing frame.</summary>
    private double[]? Measure(Snapshot snapshot, WaveformFile file)
    {
        SampleRates.Check(recipe.Rate, snapshot, file, context);
        var frame = new double[_size.Length];
        foreach (var (sensor, column) in sensors.In(snapshot, file.File, context).Index())
        {
            var samples = Recorded(snapshot.Traces[column]);
            var numbers = frame.AsSpan(sensor * recipe.Length, recipe.Length);
            if (samples.IsEmpty)
            {
                numbers.Fill(double.NaN);
                continue;
            }

            recipe.Measure(
                samples.Length >= recipe.Segment ? samples : throw file.File.Fault(
                    $"has a snapshot of {Words.Count(samples.Length, "sample")}, but the spectrum of the "
                    + $"{(context.Training is null ? "first" : "model")} needs {recipe.Segment}. If it is cut off, "
                    + "move it away."),
                numbers);
        }

        return FrameFilter.Keep(frame, context) ? frame : null;
    }
}
