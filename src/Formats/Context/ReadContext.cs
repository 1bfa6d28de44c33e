using System.Collections.Concurrent;
using System.Globalization;
using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Engine.Numerics;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Context;

/// <summary>The state of one read: the options in parsed form, and what was noticed on the way. Thread-safe.</summary>
internal sealed class ReadContext
{
    private readonly ConcurrentDictionary<string, string> _settings = new();
    private readonly BlockAllocator _allocator = new();
    private readonly ConcurrentQueue<Caution> _cautions = new();
    private readonly ConcurrentDictionary<string, bool> _unknownInputs = new();
    private readonly PositionRanges? _selection;
    private long _zeroFrames;
    private long _infinities;
    private long _values;

    public ReadContext(ReadOptions options, InputFiles files)
    {
        Options = options;
        Files = files;
        Guesses = new Guesses(Notices);
        MissingValues = new MissingValues(options.MissingValues);
        Axes = options.Axes is null ? null : AxisOrder.Parse(options.Axes);
        Window = FrameWindow.Parse(options.Crop, options.Bin);
        _selection = options.Select is null
            ? null
            : PositionRanges.TryParse(options.Select)
                ?? throw new InputException(
                    $"{ReadKeys.Select} {options.Select} is not a list of positions from 1, such as 1-400 or 1-10,15.");
        RequirePositive(ReadKeys.FrameInterval, options.FrameInterval);
        RequirePositive(ReadKeys.TimeStep, options.TimeStep);
        RequirePositive(ReadKeys.SampleRate, options.SampleRate);
        if (options.Emissivity is { } emissivity and not (> 0 and <= 1))
        {
            throw new InputException($"{ReadKeys.Emissivity} must be above 0 and at most 1, but it is {emissivity}.");
        }
    }

    public ReadOptions Options { get; }

    public TrainingSettings? Training => Options.Training;

    public InputFiles Files { get; }

    public FormatList Formats => Files.Formats;

    public AxisOrder? Axes { get; }

    public FrameWindow Window { get; }

    public Notices Notices { get; } = new();

    public Guesses Guesses { get; }

    public MissingValues MissingValues { get; }

    public ImageKinds Images { get; } = new();

    /// <summary>
    /// About how many values the selected assets have in their files. It decides whether large frames are reduced, and
    /// is set once, before the first frame is read.
    /// </summary>
    public long? ExpectedValues { get; set; }

    /// <summary>True when lives were given, so that the data is unlikely to be a single image.</summary>
    public bool ExpectsFleet { get; init; }

    /// <summary>The file of lives, if one was given.</summary>
    public InputFile? LivesFile { get; set; }

    /// <summary>Set once a table with dates has been read.</summary>
    public DateStyle? DateStyle { get; set; }

    /// <summary>The doubts about the records, in the order in which they arose.</summary>
    public IReadOnlyList<Caution> Cautions => [.. _cautions.Distinct()];

    /// <summary>The machines that lack something that the model was trained with.</summary>
    public IReadOnlySet<string> WithUnknownInputs => _unknownInputs.Keys.ToHashSet();

    /// <summary>Records a doubt. It enters a sweep's id and results, so it names no path.</summary>
    public void Warn(string finding, string advice) => _cautions.Enqueue(new Caution(finding, advice));

    public void FlagUnknown(string machine) => _unknownInputs[machine] = true;

    /// <summary>Opens a file, unpacks it if need be, and recognises its format.</summary>
    public InputFile Open(string path) => Files.Open(path);

    /// <summary>The positions, from 0 and ascending, of the selected assets among <paramref name="count"/>.</summary>
    public int[] Select(int count) => _selection switch
    {
        _ when count > Limits.Items =>
            throw new InputException($"The data has {count:N0} assets. The limit is {Limits.Items:N0}."),
        null => [.. Enumerable.Range(0, count)],
        _ when _selection.Last > count => throw new InputException(
            $"{ReadKeys.Select} {Options.Select} asks for asset {_selection.Last}, but the data has "
            + $"{Words.Count(count, "asset")}."),
        _ => [.. _selection.Positions().Distinct().Order()],
    };

    /// <summary>Saves a setting in the dataset, and so in its model.</summary>
    public void SaveSetting(string key, string? value)
    {
        if (value is not null)
        {
            _settings[key] = value;
        }
    }

    public void CountZeroFrames(int count) => Interlocked.Add(ref _zeroFrames, count);

    public void CountInfinities(int count) => Interlocked.Add(ref _infinities, count);

    /// <summary>
    /// Allocates one asset's observed frames. Data that is too large is refused before the system kills the process.
    /// </summary>
    public double[] Allocate(long frames, FrameSize size)
    {
        var length = Limits.StreamLength(frames, size);
        CountValues(length);

        // Pinned arrays have a heap of their own, where no garbage comes between them and no collection moves them.
        return GC.AllocateUninitializedArray<double>(length, pinned: true);
    }

    /// <summary>Copies one asset's observed frames to where they will stay, with the same check.</summary>
    public Memory<double> Keep(ReadOnlySpan<double> frames)
    {
        CountValues(frames.Length);
        var kept = _allocator.Allocate(frames.Length);
        frames.CopyTo(kept);
        return kept;
    }

    /// <summary>Adds to the count of values held, and refuses data that does not fit in memory.</summary>
    public void CountValues(int length) => Limits.RequireMemory(Interlocked.Add(ref _values, length) * sizeof(double));

    /// <summary>
    /// Completes a fleet from any source: adds the last notices, the timeline and the saved settings.
    /// </summary>
    public Fleet Finish(Fleet fleet)
    {
        if (_zeroFrames > 0)
        {
            Notices.Add(
                $"{Words.Count(_zeroFrames, "frame")} of all zeros counted as missing. {ReadKeys.KeepZeroFrames} "
                + "keeps such frames.");
        }

        if (_infinities > 0)
        {
            Notices.Add($"{Words.Count(_infinities, "infinite value")} counted as missing.");
        }

        Images.Check(Options);
        if (Options.Names is { } names && !_settings.ContainsKey(MetadataKeys.Names)
            && names != Training?[MetadataKeys.Names])
        {
            throw new InputException($"{ReadKeys.Names} sorts the files of a folder, but the data is {fleet.Source}.");
        }

        if (fleet.Channels is null && Options.Channels is not null
            && !_settings.ContainsKey(MetadataKeys.ImageChannels))
        {
            throw new InputException(
                $"{ReadKeys.Channels} picks columns of a table, but the data is {fleet.Source}. Use "
                + $"{ReadKeys.Crop} for frames.");
        }

        if (Images.HasTemperatures)
        {
            SaveSetting(MetadataKeys.Temperatures, "celsius");
            SaveSetting(MetadataKeys.Emissivity, Options.Emissivity?.ToString("R", CultureInfo.InvariantCulture));
        }

        SaveSetting(MetadataKeys.Crop, Options.Crop);
        SaveSetting(MetadataKeys.Bin, Options.Bin);
        SaveSetting(MetadataKeys.MissingValues, Options.MissingValues);
        SaveSetting(MetadataKeys.KeepZeroFrames, Options.KeepZeroFrames ? "true" : null);
        SaveSetting(MetadataKeys.AgeFromFirstFrame, Options.AgeFromFirstFrame ? "true" : null);
        var trained = Training?.Timeline ?? new(1, 0);
        return fleet with
        {
            SourceTimeline =
                fleet.SourceTimeline ?? trained with { Interval = Options.FrameInterval ?? trained.Interval },
            Metadata = new SortedDictionary<string, string>(_settings, StringComparer.Ordinal),
        };
    }

    /// <summary>What is kept of frames of this size.</summary>
    public PlacedWindow WindowOver(FrameSize source) => FrameWindows.Over(source, this);

    private static void RequirePositive(OptionKey option, double? value)
    {
        if (value is { } number && !(number > 0 && double.IsFinite(number)))
        {
            throw new InputException($"{option} must be a number above zero, but it is {number}.");
        }
    }
}
