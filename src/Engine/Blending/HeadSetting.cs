using GridCV.Engine.Features;
using GridCV.Engine.Heads;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Blending;

/// <summary>A head with its settings: one of the choices that the heads' stage of a sweep tries.</summary>
/// <param name="Id">Its number in a cell. A change to what a number stands for needs a new engine version.</param>
/// <param name="Head">The head.</param>
internal sealed record HeadSetting(int Id, HeadKind Head)
{
    /// <summary>Networks and trees in a fit that is only scored, and in one that is kept.</summary>
    private const int ScoredNetworks = 1, KeptNetworks = 5, ScoredTrees = 32, KeptTrees = 96;

    /// <summary>
    /// A network passes over a small fleet's rows at most so often, but takes at least so many steps.
    /// </summary>
    private const int MaxEpochs = 40, MinSteps = 200, BatchRows = 128;

    public static HeadSetting Age { get; } = new(1, HeadKind.Age);

    public static HeadSetting Landmark { get; } = new(2, HeadKind.Landmark);

    /// <summary>All of them, by <see cref="Id"/> from 1.</summary>
    public static IReadOnlyList<HeadSetting> All { get; } =
    [
        Age,
        Landmark,
        new(3, HeadKind.Network) { Signals = 2, Steps = 1600, Noise = 0.1 },
        new(4, HeadKind.Network) { Signals = 3, Steps = 1600, Noise = 0.1 },
        new(5, HeadKind.Network) { Signals = 5, Steps = 1600, Noise = 0.12, IsForUnevenLives = true },
        new(6, HeadKind.Network) { Signals = 2, Steps = 600, Noise = 0.35 },
        new(7, HeadKind.Network) { Signals = 8, Steps = 800, Noise = 0.35 },
        new(8, HeadKind.Network) { Signals = 5, Steps = 400, Noise = 0.3, IsRecent = true },
        new(9, HeadKind.Forest) { Signals = 4, LeafRows = 2, IsForUnevenLives = true },
        new(10, HeadKind.Forest) { Signals = 4, LeafRows = 20, IsRecent = true },
    ];

    /// <summary>How many of the leading signals it takes.</summary>
    public int Signals { get; private init; }

    /// <summary>A network's training steps.</summary>
    public int Steps { get; private init; }

    /// <summary>The noise that is added to a network's standardised inputs.</summary>
    public double Noise { get; private init; }

    /// <summary>The fewest rows in a leaf of a forest.</summary>
    public int LeafRows { get; private init; }

    /// <summary>
    /// Whether it sees only the recent past of each series, and not how far that has moved from its start.
    /// </summary>
    public bool IsRecent { get; private init; }

    /// <summary>
    /// Whether it suits lives that differ severalfold. It then takes fewer rows at old ages, so that the long lives do
    /// not outweigh the short ones, and it takes the time to the <see cref="FailureThreshold"/>.
    /// </summary>
    public bool IsForUnevenLives { get; private init; }

    /// <summary>Whether it learns the hazard from rows of features.</summary>
    public bool UsesRows => Head is HeadKind.Network or HeadKind.Forest;

    public static HeadSetting Of(int id) => All[id - 1];

    /// <summary>The settings by name, for the user.</summary>
    public Dictionary<string, double> Describe(int signals)
    {
        Dictionary<string, double> settings = Head switch
        {
            HeadKind.Network => new() { ["steps"] = Steps, ["noise"] = Noise },
            HeadKind.Forest => new() { ["leafRows"] = LeafRows },
            _ => [],
        };
        return UsesRows
            ? new(settings) { ["signals"] = Math.Min(Signals, signals), ["recent"] = IsRecent ? 1 : 0 }
            : settings;
    }

    /// <summary>Fits a network or a forest.</summary>
    /// <param name="training">The rows.</param>
    /// <param name="isKept">Whether the fit is for a model, and so worth a larger ensemble.</param>
    /// <param name="seed">The user's seed.</param>
    /// <param name="cancellationToken">Stops the fit.</param>
    public HazardMember Fit(HazardTraining training, bool isKept, int seed, CancellationToken cancellationToken)
    {
        using var scope = Scratch.Open();
        int[] columns = [.. training.Map.Common(), .. ColumnsOf(training)];
        var rows = IsForUnevenLives ? training.FewerAtOldAges() : training.Rows;
        var ownSeed = unchecked((seed * 31) + Id);
        if (Head == HeadKind.Forest)
        {
            // A forest takes so many of the features that it reads them in place.
            var forest = new ForestHead(isKept ? KeptTrees : ScoredTrees, LeafRows) { Features = columns };
            return new HazardMember([.. Enumerable.Range(0, rows.Width)], forest.Fit(rows, ownSeed, cancellationToken));
        }

        var steps = Math.Clamp(training.Rows.Count * MaxEpochs / BatchRows, MinSteps, Math.Max(MinSteps, Steps));
        var network = new NetworkHead(isKept ? KeptNetworks : ScoredNetworks, steps, Noise);
        return new HazardMember(columns, network.Fit(rows.Select(columns), ownSeed, cancellationToken));
    }

    /// <summary>
    /// A network does best on a few smooth signals. A forest also takes a table's channels, to find one that warns.
    /// </summary>
    private IEnumerable<int> ColumnsOf(HazardTraining training)
    {
        var map = training.Map;
        var signals = Enumerable.Range(0, Math.Min(Signals, map.Signals.Signals()));
        var channels = Enumerable.Range(0, map.Signals.Width()).Skip(map.Signals.Signals()).Except(training.Constants);
        var constants = training.Constants.SelectMany(series => map.Of(series, [Trends.Newest]));
        var trends = (Head, IsRecent) switch
        {
            (HeadKind.Network, false) => Trends.FromStart,
            (HeadKind.Network, true) => Trends.Recent,
            (_, false) => Enumerable.Range(0, Trends.PerSeries),
            (_, true) => [.. Trends.Recent, Trends.Newest],
        };
        var series = Head == HeadKind.Network ? signals : signals.Concat(channels);

        // Among a forest's hundreds of features these few would seldom be drawn, so it gets several copies.
        var copies = !IsForUnevenLives ? 0 : Head == HeadKind.Network ? 1 : 4;
        var threshold = Enumerable.Repeat(map.OfThreshold(), copies).SelectMany(copy => copy);
        return series.SelectMany(one => map.Of(one, trends)).Concat(constants).Concat(threshold);
    }
}
