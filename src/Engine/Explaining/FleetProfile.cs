using GridCV.Engine.Numerics;

namespace GridCV.Engine.Explaining;

/// <summary>The median of a signal's levels, and the range that holds 90% of them.</summary>
internal sealed record LevelRange(double Low, double Median, double High);

/// <summary>A signal's levels over the training assets that were watched at an age.</summary>
internal sealed record RangeAtAge(double Age, LevelRange Range);

/// <summary>How one signal behaved in the training fleet.</summary>
/// <param name="Signal">The channel or region.</param>
/// <param name="Normal">Its levels in the first half of each asset's stream, when few assets are near failure.</param>
/// <param name="ByAge">Its levels at a few ages, from the youngest.</param>
/// <param name="FailedAbove">The share of failed assets whose last level was above the normal range.</param>
/// <param name="FailedBelow">The share whose last level was below it.</param>
internal sealed record SignalProfile(
    Signal Signal, LevelRange Normal, IReadOnlyList<RangeAtAge> ByAge, double FailedAbove, double FailedBelow);

/// <summary>
/// The range of each channel or region in a training fleet, against which an asset in service can be drawn. Its size
/// does not grow with the data. Models store it, so the names of its properties must not change.
/// </summary>
/// <param name="Window">The number of frames that are averaged into a level.</param>
/// <param name="Signals">The signals. Of very many channels, those that moved most often before a failure.</param>
internal sealed record FleetProfile(int Window, IReadOnlyList<SignalProfile> Signals)
{
    private const int MaxSignals = 64;
    private const int MaxAssets = 400;
    private const int MaxWindow = 8;
    private const int WindowsPerStream = 20;
    private const int Ages = 16;
    private const int MinAssetsAtAge = 5;
    private const int NormalLevelsPerAsset = 4;
    private const double Tail = 0.05;

    /// <summary>What the levels are corrected for. Null if they are plain readings.</summary>
    public OperatingPoint? OperatingPoint { get; init; }

    /// <summary>Learns the profile from an even sample of the assets, and one of those that failed.</summary>
    public static FleetProfile Learn(Dataset dataset)
    {
        var watched = dataset.Assets.Where(asset => asset.FrameCount > 0).ToList();
        var assets = Sample(watched);
        var window = Math.Clamp(
            (int)Quantiles.Median(assets.Select(asset => (double)asset.FrameCount)) / WindowsPerStream, 1, MaxWindow);

        List<(Asset Asset, int Count)> early =
        [
            .. from asset in assets
               from step in Enumerable.Range(1, NormalLevelsPerAsset)
               select (asset, Math.Max(1, (int)((long)asset.FrameCount * step / (2 * NormalLevelsPerAsset)))),
        ];
        var failed = Sample([.. watched.Where(asset => asset.Failed)]).ConvertAll(asset => (asset, asset.FrameCount));

        var operatingPoint = dataset.Channels is { } channels ? OperatingPoint.Learn(assets, channels) : null;
        var reader = new LevelReader(dataset, window, operatingPoint);
        var profiles = new List<SignalProfile>();
        foreach (var signal in Signal.In(dataset))
        {
            if (Levels(signal, early) is { Length: > 0 } normal)
            {
                var range = RangeOf(normal);
                var last = Levels(signal, failed);
                var above = last.Count(level => level > range.High) / Math.Max(1.0, last.Length);
                var below = last.Count(level => level < range.Low) / Math.Max(1.0, last.Length);
                profiles.Add(new SignalProfile(signal, range, [], above, below));
            }
        }

        var kept = profiles.OrderByDescending(one => one.FailedAbove + one.FailedBelow).Take(MaxSignals).ToHashSet();
        return new FleetProfile(
            window, [.. profiles.Where(kept.Contains).Select(one => one with { ByAge = ByAge(one.Signal) })])
        {
            OperatingPoint = operatingPoint,
        };

        List<RangeAtAge> ByAge(Signal signal)
        {
            var first = assets.Min(asset => asset.FrameNumbers.Span[0]);
            var span = assets.Max(asset => asset.LastFrame) - first;
            var ranges = new List<RangeAtAge>();
            foreach (var frame in Enumerable.Range(0, Ages).Select(i => first + (span * i / (Ages - 1))).Distinct())
            {
                var running = assets.Where(asset => asset.LastFrame >= frame);
                var levels = Levels(signal, running.Select(asset => (asset, asset.CountUpTo(frame))));
                if (levels.Length >= MinAssetsAtAge)
                {
                    ranges.Add(new RangeAtAge(dataset.Timeline.TimeOf(frame), RangeOf(levels)));
                }
            }

            return ranges;
        }

        double[] Levels(Signal signal, IEnumerable<(Asset Asset, int Count)> cuts)
        {
            var levelOf = reader.Of(signal);
            return [.. cuts.Select(cut => levelOf(cut.Asset, cut.Count)).Where(double.IsFinite).Order()];
        }
    }

    /// <summary>Whether a stored profile is whole, and its signals lie within frames of this size.</summary>
    public bool Fits(int rows, int columns) =>
        Window is >= 1 and <= MaxWindow && OperatingPoint?.Fits(rows) != false && Signals.All(profile =>
            profile is { Signal: { Row: >= 0, Rows: > 0, Column: >= 0, Columns: > 0 } signal }
            && signal.Rows <= rows - signal.Row
            && signal.Columns <= columns - signal.Column
            && profile.ByAge.All(range => range is not null));

    private static LevelRange RangeOf(double[] sorted) => new(
        Quantiles.OfSorted(sorted, Tail), Quantiles.OfSorted(sorted, 0.5), Quantiles.OfSorted(sorted, 1 - Tail));

    private static List<Asset> Sample(List<Asset> assets) => assets.Count <= MaxAssets
        ? assets
        : [.. Enumerable.Range(0, MaxAssets).Select(i => assets[(int)((long)i * assets.Count / MaxAssets)])];
}
