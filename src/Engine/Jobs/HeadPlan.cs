using GridCV.Engine.Cells;
using GridCV.Engine.Features;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Jobs;

/// <summary>Which heads the later rounds try, given the options and what the data allows.</summary>
/// <param name="Spaces">The heads that learn from rows, with the values to try.</param>
/// <param name="Landmarks">The most candidates of the grid that become landmark members.</param>
/// <param name="MaxMembers">The most members in the blend.</param>
internal sealed record HeadPlan(IReadOnlyList<SearchSpace> Spaces, int Landmarks, int MaxMembers)
{
    /// <summary>With fewer failures in a fold's training assets, such a head would only learn them by heart.</summary>
    private const int MinFailures = 6;

    /// <summary>
    /// Below this many assets the grid's winner is largely luck, and twice as many candidates are averaged.
    /// </summary>
    private const int SmallFleet = 60;

    private const int UsualLandmarks = 4;

    /// <summary>The most cells that the later rounds have in one fold. The one is that of the age alone.</summary>
    public int CellsPerFold => 1 + Landmarks + Spaces.Sum(space => space.Sample(Finalists.MaxFactors).Count());

    /// <summary>The most that a sweep's histories add. A head gives up to two members.</summary>
    public int HistoriesPerFold => 1 + Landmarks + (2 * Spaces.Count);

    /// <summary>Null for a protocol that has no blend.</summary>
    /// <param name="dataset">The data.</param>
    /// <param name="options">The options of the sweep.</param>
    /// <param name="failures">The fewest failures that any fit will have to learn from.</param>
    /// <param name="notices">Receives what was left out.</param>
    public static HeadPlan? Of(Dataset dataset, SweepOptions options, int failures, List<string> notices)
    {
        if (options.Fit.Rules.UsesWholeStreams)
        {
            return null;
        }

        var spaces = SearchSpace.Of(options, SignalMap.MostSignals(dataset));
        var hasLandmark = options.Heads?.Contains(HeadKind.Landmark) ?? true;
        var obstacle = failures < MinFailures
            ? $"a fit would have only {failures} failures, and they need {MinFailures}"
            : dataset.Assets.All(asset => asset.FrameCount == 1) ? "each asset has only one frame"
            : null;
        if (obstacle is not null && spaces.Count > 0)
        {
            var own = string.Concat(options.CustomHeads.Select(name => $", and the head {name}"));
            notices.Add($"Left out the network and the forest{own}, because {obstacle}.");
            spaces = [];
            hasLandmark = true;
        }

        var maxMembers = options.Blend ?? int.MaxValue;
        var landmarks = dataset.Assets.Count < SmallFleet ? 2 * UsualLandmarks : UsualLandmarks;
        return new HeadPlan(spaces, hasLandmark ? Math.Clamp(maxMembers - 1, 1, landmarks) : 0, maxMembers);
    }

    /// <summary>
    /// The candidates of the later rounds: the age alone, the landmark regressions, and then those of each set of
    /// factors together, since they share their rows of features.
    /// </summary>
    public List<Contender> ContendersAfter(Finalists finalists)
    {
        var factors = finalists.Factors();
        var tuned = Spaces.SelectMany(space => space.Sample(factors.Length)).OrderBy(point => point.Factors);
        return
        [
            new(HeadChoice.Age, factors[0]),
            .. finalists.Landmarks(Landmarks).Select(finalist => new Contender(HeadChoice.Landmark, finalist)),
            .. tuned.Select(point => new Contender(point.Head, factors[point.Factors])),
        ];
    }
}

/// <summary>A whole candidate: a head with its settings, on some factors from the grid.</summary>
internal sealed record Contender(HeadChoice Head, Finalist Factors)
{
    /// <summary>Its cell in a split. Where no fold is held out, it has the factors that all folds chose.</summary>
    public Cell CellIn(Split split)
    {
        var candidate = split.Fold == Split.None ? Factors.Candidate : Factors.ByFold[split.Fold];
        return new Cell(split, Method.Supervised, candidate) { Head = Head, KeepsForecasts = true };
    }
}
