namespace GridCV.Engine.Selection;

/// <summary>
/// Successive halving over the folds, with a factor of three. Every decision waits for the same folds of all
/// candidates, so the order in which cells arrive changes nothing.
/// </summary>
internal static class Race
{
    /// <summary>No candidate is judged on fewer folds.</summary>
    private const int MinFolds = 2;

    /// <summary>The field is not cut below this many candidates, which cost little.</summary>
    private const int MinSurvivors = 12;

    /// <summary>The folds after which each leg ends: one, two and three fifths of them, and then all.</summary>
    public static IEnumerable<int> LegEnds(int folds) =>
        Enumerable.Range(1, 3).Select(fifths => Math.Max(MinFolds, (int)((((long)folds * fifths) + 4) / 5)))
            .Where(end => end < folds).Append(folds).Distinct();

    /// <summary>
    /// The candidates that go on: the best third of those that differ from a larger alpha, any that tie with the
    /// leader, and any that had no asset to score yet.
    /// </summary>
    public static HashSet<Candidate> Survivors(IReadOnlyList<CandidateScore> standings, Metric metric)
    {
        var unscored = standings.Where(standing => standing is { Score: null, Failure: null });
        var distinct = standings.Where(standing => standing.Score is not null)
            .GroupBy(standing => standing.Candidate with { Alpha = 1 })
            .SelectMany(family => WithoutTies(family, metric));
        var ordered = Selector.Ordered(distinct).ToList();
        var kept = Math.Max(MinSurvivors, (ordered.Count + 2) / 3);
        var leaders = ordered.Where(
            (standing, place) => place < kept || Selector.AreTied(standing.Score, ordered[0].Score, metric));
        return [.. leaders.Concat(unscored).Select(standing => standing.Candidate)];
    }

    /// <summary>A tie goes to the larger alpha, so an alpha that ties with one in every fold cannot win.</summary>
    private static IEnumerable<CandidateScore> WithoutTies(IEnumerable<CandidateScore> family, Metric metric)
    {
        CandidateScore? larger = null;
        foreach (var standing in family.OrderByDescending(standing => standing.Candidate.Alpha))
        {
            if (larger?.FoldScores.Zip(standing.FoldScores, (x, y) => Selector.AreTied(x, y, metric)).All(tied => tied)
                != true)
            {
                larger = standing;
                yield return standing;
            }
        }
    }
}
