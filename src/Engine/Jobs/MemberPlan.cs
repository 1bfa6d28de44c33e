using GridCV.Engine.Blending;
using GridCV.Engine.Features;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Jobs;

/// <summary>Which members the heads' stage tries, given the options and what the data allows.</summary>
/// <param name="Settings">The age alone, and the settings of the networks and forests.</param>
/// <param name="Landmarks">The most candidates of the grid that become members.</param>
/// <param name="MaxMembers">The most members in the blend.</param>
internal sealed record MemberPlan(IReadOnlyList<HeadSetting> Settings, int Landmarks, int MaxMembers)
{
    /// <summary>
    /// With fewer failures in a fold's training assets, a network or a forest would only learn them by heart.
    /// </summary>
    private const int MinFailures = 6;

    /// <summary>
    /// Below this many assets the grid's winner is largely luck, and twice as many candidates are averaged.
    /// </summary>
    private const int SmallFleet = 60;

    private const int UsualLandmarks = 4;

    /// <summary>
    /// A candidate joins only if its error is within this factor of the winner's, or its log-likelihood as close.
    /// </summary>
    private const double MaxErrorRatio = 1.5;

    /// <summary>The most cells that the stage has in one fold.</summary>
    public int CellsPerFold => Settings.Count + Landmarks;

    /// <summary>Null for a protocol that has no blend.</summary>
    /// <param name="dataset">The data.</param>
    /// <param name="options">The options of the sweep.</param>
    /// <param name="failures">The fewest failures that any fit will have to learn from.</param>
    /// <param name="notices">Receives what was left out.</param>
    public static MemberPlan? Of(Dataset dataset, SweepOptions options, int failures, List<string> notices)
    {
        if (options.Fit.Rules.UsesWholeStreams)
        {
            return null;
        }

        var heads = (options.Heads ?? [HeadKind.Landmark, HeadKind.Network, HeadKind.Forest]).ToHashSet();
        var obstacle = failures < MinFailures
                ? $"a fit would have only {failures} failures, and they need {MinFailures}"
            : dataset.Assets.All(asset => asset.FrameCount == 1) ? "each asset has only one frame"
            : null;
        if (obstacle is not null && heads.RemoveWhere(head => head is HeadKind.Network or HeadKind.Forest) > 0)
        {
            notices.Add($"Left out the network and the forest, because {obstacle}.");
            heads.Add(HeadKind.Landmark);
        }

        // Settings that differ only in signals which the data does not have would repeat each other.
        var ranks = SignalMap.RanksFor(dataset.Rows, dataset.Columns, dataset.Frames, dataset.Channels is not null);
        var settings = HeadSetting.All
            .Where(setting => setting.Head == HeadKind.Age || (setting.UsesRows && heads.Contains(setting.Head)))
            .DistinctBy(setting =>
                (setting.Head, Math.Min(setting.Signals, ranks.P1 * ranks.P2), setting.Steps, setting.IsRecent));
        var maxMembers = options.Blend ?? int.MaxValue;
        var landmarks =
            Math.Min(
                dataset.Assets.Count < SmallFleet ? 2 * UsualLandmarks : UsualLandmarks, Math.Max(1, maxMembers - 1));
        return new MemberPlan([.. settings], heads.Contains(HeadKind.Landmark) ? landmarks : 0, maxMembers);
    }

    /// <summary>The grid's winner, and then the best candidate of each of the next best rank triples.</summary>
    public Candidate[] LandmarksOf(Search search, Metric metric)
    {
        var best = search.Winner!.Score!.Value;
        var limit = metric == Metric.LogLikelihood ? best + Math.Log(MaxErrorRatio) : best * MaxErrorRatio;
        return [.. BestOfEachRanks(search.Candidates, metric, search.Winner).Take(Landmarks)
            .TakeWhile((score, place) => place == 0 || score.Score <= limit).Select(score => score.Candidate)];
    }

    /// <summary>
    /// The candidates that the other folds would have chosen. Their forecasts of this fold are thus free of the luck
    /// that being the best of hundreds brings.
    /// </summary>
    public static Candidate[] LandmarksWithout(int fold, int count, Search search, Metric metric, SweepOptions options)
    {
        var rescored = search.Candidates.Where(score => score.Score is not null).Select(score => score with
        {
            Score = score.FoldScores.Take(options.Folds).Where((_, other) => other != fold).Average() ?? 0,
        }).ToList();
        var winner = Selector.Winner(rescored, metric, options.Rule)!;
        return [.. BestOfEachRanks(rescored, metric, winner).Take(count).Select(score => score.Candidate)];
    }

    private static IEnumerable<CandidateScore> BestOfEachRanks(
        IEnumerable<CandidateScore> candidates, Metric metric, CandidateScore winner) =>
        Selector.Ordered(candidates.GroupBy(score => score.Candidate.Ranks)
                .Where(group => group.Key != winner.Candidate.Ranks)
                .Select(group => Selector.Winner([.. group], metric, SelectionRule.Best)).OfType<CandidateScore>())
            .Prepend(winner);
}
