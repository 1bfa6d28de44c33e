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
    private readonly Candidate _winner;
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
        _winner = grid.Winner!.Candidate;
        var best = grid.Winner.Score!.Value;
        _limit = metric == Metric.LogLikelihood ? best + Math.Log(MaxErrorRatio) : best * MaxErrorRatio;
    }

    /// <summary>Whether two candidates are of one kind: the same view, and both supervised or both not.</summary>
    public static bool AreAlike(Candidate one, Candidate other) => KindOf(one) == KindOf(other);

    /// <summary>
    /// For the landmark regression: the winner, and the best of the next best ranks of its kind. If the winner is
    /// supervised or takes another view, half the places go to the plain unsupervised factors, which owe the
    /// least to luck.
    /// </summary>
    public Finalist[] Landmarks(int most)
    {
        var plain = _winner with { View = View.Plain, Alpha = 1 };
        var others = AreAlike(_winner, plain) ? [] : BestRanks(_ => plain, most / 2);
        return [.. BestRanks(scores => WinnerOf(scores).Candidate, most - others.Length), .. others];
    }

    /// <summary>
    /// For the other heads: the winner, and the best of the other kinds of factors. The regression that scores the grid
    /// cannot tell which of two close ones suits another head.
    /// </summary>
    public Finalist[] Factors()
    {
        Candidate BestLike(Candidate candidate, List<CandidateScore> scores) =>
            WinnerOf(scores.FindAll(score => AreAlike(score.Candidate, candidate))).Candidate;
        return
        [
            .. WithinLimit(BestOfEach(_scores, KindOf)).Take(MaxFactors).Select(score => new Finalist(
                score.Candidate, Array.ConvertAll(_withoutFold, scores => BestLike(score.Candidate, scores)))),
        ];
    }

    private static (View, bool) KindOf(Candidate candidate) => (candidate.View, candidate.Alpha < 1);

    private CandidateScore WinnerOf(List<CandidateScore> scores) => Selector.Winner(scores, _metric, _rule)!;

    private IEnumerable<CandidateScore> WithinLimit(IEnumerable<CandidateScore> scores) =>
        scores.Where(score => score.Candidate == _winner || score.Score <= _limit);

    /// <summary>The best candidate of each of the best ranks, among those of one kind.</summary>
    /// <param name="exampleIn">Gives a candidate of that kind, from the scores that are known.</param>
    /// <param name="most">The most to return.</param>
    private Finalist[] BestRanks(Func<List<CandidateScore>, Candidate> exampleIn, int most)
    {
        List<CandidateScore> Best(List<CandidateScore> scores)
        {
            var example = exampleIn(scores);
            var alike = scores.FindAll(score => AreAlike(score.Candidate, example));
            return [.. BestOfEach(alike, candidate => candidate.Ranks).Take(most)];
        }

        var byFold = Array.ConvertAll(_withoutFold, Best);
        return
        [
            .. WithinLimit(Best(_scores)).Select((score, place) => new Finalist(
                score.Candidate, Array.ConvertAll(byFold, own => own.Take(place + 1).Last().Candidate))),
        ];
    }

    /// <summary>The winner, and then the best of each other group, in the order of their scores.</summary>
    private IEnumerable<CandidateScore> BestOfEach<TKey>(List<CandidateScore> scores, Func<Candidate, TKey> groupOf)
    {
        if (Selector.Winner(scores, _metric, _rule) is not { } winner)
        {
            return [];
        }

        var others = scores.GroupBy(score => groupOf(score.Candidate))
            .Where(group => !Equals(group.Key, groupOf(winner.Candidate)))
            .Select(group => Selector.Winner([.. group], _metric, SelectionRule.Best)!);
        return Selector.Ordered(others).Prepend(winner);
    }
}
