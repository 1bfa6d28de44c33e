namespace GridCV.Engine.Selection;

/// <summary>A candidate that goes on from the grid.</summary>
/// <param name="Candidate">The one that all the folds choose.</param>
/// <param name="ByFold">
/// For each fold, the one that the other folds would have chosen in its place. Its forecasts of that fold are thus free
/// of the luck that being the best of hundreds brings.
/// </param>
internal sealed record Finalist(Candidate Candidate, Candidate[] ByFold);

/// <summary>Chooses which of a finished grid's candidates go on to the later rounds.</summary>
internal sealed class Finalists
{
    /// <summary>
    /// A candidate goes on only if its error is within this factor of the winner's, or its log-likelihood as close.
    /// </summary>
    private const double MaxErrorRatio = 1.5;

    /// <summary>The most sets of factors that the heads are tried on.</summary>
    public const int MaxFactors = 3;

    private readonly Metric _metric;
    private readonly SelectionRule _rule;
    private readonly List<CandidateScore> _scores;
    private readonly List<CandidateScore>[] _withoutFold;
    private readonly double _limit;

    public Finalists(GridSearch grid, SweepOptions options, Metric metric)
    {
        _metric = metric;
        _rule = options.Rule;
        _scores = [.. grid.Candidates.Where(score => score.Score is not null)];
        _withoutFold = [.. Enumerable.Range(0, options.Folds).Select(fold => _scores.ConvertAll(score => score with
        {
            Score = score.FoldScores.Take(options.Folds).Where((_, other) => other != fold).Average() ?? 0,
        }))];
        var best = grid.Winner!.Score!.Value;
        _limit = metric == Metric.LogLikelihood ? best + Math.Log(MaxErrorRatio) : best * MaxErrorRatio;
    }

    /// <summary>For the landmark regression: the winner, and the best candidates of the next best ranks.</summary>
    public Finalist[] Landmarks(int most)
    {
        var byFold = Array.ConvertAll(_withoutFold, scores => BestOfEach(scores, c => c.Ranks).Take(most).ToList());
        return
        [
            .. WithinLimit(BestOfEach(_scores, candidate => candidate.Ranks)).Take(most).Select((score, place) =>
                new Finalist(score.Candidate, Array.ConvertAll(byFold, chosen => chosen[place].Candidate))),
        ];
    }

    /// <summary>
    /// For the other heads: the winner, and the best of the other kinds of factors. The regression that scores the grid
    /// cannot tell whether supervision helps another head, so both kinds go on.
    /// </summary>
    public Finalist[] Factors()
    {
        static bool KindOf(Candidate candidate) => candidate.Alpha < 1;
        Candidate BestLike(Candidate candidate, List<CandidateScore> scores) => Selector.Winner(
            scores.FindAll(score => KindOf(score.Candidate) == KindOf(candidate)), _metric, _rule)!.Candidate;
        return
        [
            .. WithinLimit(BestOfEach(_scores, KindOf)).Take(MaxFactors).Select(score => new Finalist(
                score.Candidate, Array.ConvertAll(_withoutFold, scores => BestLike(score.Candidate, scores)))),
        ];
    }

    private IEnumerable<CandidateScore> WithinLimit(IEnumerable<CandidateScore> winnerFirst) =>
        winnerFirst.TakeWhile((score, place) => place == 0 || score.Score <= _limit);

    /// <summary>The winner, and then the best of each other group, in the order of their scores.</summary>
    private IEnumerable<CandidateScore> BestOfEach<TKey>(List<CandidateScore> scores, Func<Candidate, TKey> groupOf)
    {
        var winner = Selector.Winner(scores, _metric, _rule)!;
        var others = scores.GroupBy(score => groupOf(score.Candidate))
            .Where(group => !Equals(group.Key, groupOf(winner.Candidate)))
            .Select(group => Selector.Winner([.. group], _metric, SelectionRule.Best)!);
        return Selector.Ordered(others).Prepend(winner);
    }
}
