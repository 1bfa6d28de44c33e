using GridCV.Engine.Cells;
using GridCV.Engine.Fitting;

namespace GridCV.Engine.Selection;

/// <summary>
/// The early rounds of a search: every view, alpha, rank triple and law, scored with the regression on cores. Further
/// rounds refine alpha while it wins at the boundary.
/// </summary>
internal sealed class GridSearch(
    Method method, IEnumerable<Split> splits, IReadOnlyList<ViewGrid> views, SweepOptions options, Metric metric)
{
    private readonly Split[] _splits = [.. splits];
    private readonly List<CandidateScore> _scores = [];
    private readonly List<SweepRound> _rounds = [];
    private CrossValidation? _current;
    private (int Folds, CandidateScore? Score) _leader;

    public Method Method => method;

    public IEnumerable<Ranks> Grid => views.SelectMany(view => view.Ranks).Distinct();

    public int Outer => _splits[0].Outer;

    public IReadOnlyList<SweepRound> Rounds => _rounds;

    /// <summary>The candidates of the finished rounds.</summary>
    public IReadOnlyList<CandidateScore> Candidates => _scores;

    /// <summary>Null until a round has ended with a candidate that did not fail.</summary>
    public CandidateScore? Winner => _rounds.LastOrDefault()?.Best;

    /// <summary>Why there is no winner.</summary>
    public string Failure => _scores.GroupBy(score => score.Failure).MaxBy(group => group.Count()) is { } commonest
        ? $"All {_scores.Count} candidates failed, {commonest.Count()} of them like this: {commonest.Key}"
        : "There were no candidates.";

    public IEnumerable<Round> Run()
    {
        var race = options.Race;
        for (var alphas = method == Method.Supervised ? Selector.FirstAlphas(options) : [1]; alphas.Length > 0;)
        {
            var candidates = CandidatesAt(alphas, Winner?.Candidate.View);
            _current = new CrossValidation(candidates, _rounds.Count + 1, _splits.Length, options.Repeats, metric);
            var legs = _current.Run((i, fold) => new Cell(_splits[fold], method, candidates[i]), race ? Halve : null);
            foreach (var leg in legs)
            {
                yield return leg;
            }

            var scores = _current.Scores.OrderBy(score => score.Candidate.View).ThenBy(score =>
                score.Candidate is var (alpha, (p1, p2, p3), law) ? (law, alpha, p1, p2, p3) : default).ToList();
            var winner = Selector.Winner([.. _scores, .. scores], metric, options.Rule);
            if (winner is null && scores.Exists(score => score.Dropped))
            {
                // Every survivor failed in a later fold, but a dropped candidate may yet succeed.
                race = false;
                continue;
            }

            _scores.AddRange(scores);
            if (winner is null)
            {
                break;
            }

            _rounds.Add(new SweepRound(alphas, winner));
            alphas = RefinedAlphas(winner);
            race = options.Race;
        }

        _current = null;
    }

    /// <summary>
    /// The winner of the finished rounds; in the first round, the leader on the folds that every candidate has done.
    /// </summary>
    public CandidateScore? BestSoFar()
    {
        if (Winner is not null || _current is null)
        {
            return Winner;
        }

        var folds = _current.FoldsDone;
        if (_leader.Folds != folds)
        {
            _leader = (folds, Selector.Winner([.. ScoresOn(folds)], metric, SelectionRule.Best));
        }

        return _leader.Score;
    }

    /// <summary>
    /// The candidates of the finished rounds. In the first round, those that have a score yet: on the folds that every
    /// candidate has done, or else on the first.
    /// </summary>
    public IEnumerable<CandidateScore> ScoresSoFar() =>
        _scores.Count > 0 || _current is null ? _scores : ScoresOn(Math.Max(1, _current.FoldsDone));

    private IEnumerable<CandidateScore> ScoresOn(int folds) => _current!.ScoresOn(folds).OfType<CandidateScore>();

    private IEnumerable<int> Halve(int[] running, CandidateScore[] standings, int folds)
    {
        var survivors = Race.Survivors(standings, metric);
        return running.Where((_, place) => survivors.Contains(standings[place].Candidate));
    }

    private double[] RefinedAlphas(CandidateScore winner)
    {
        var isWorthRefining = options.Fit.Rules.RefinesTies || Selector.BeatsNextAlpha(winner, _scores, metric);
        return _rounds.Count > options.RefineRounds || !isWorthRefining
            || !views.First(view => view.View == winner.Candidate.View).TakesAllAlphas
            ? []
            : Selector.NextAlphas(
                winner.Candidate.Alpha, [.. _rounds.SelectMany(round => round.Alphas)], options.AlphaSteps);
    }

    /// <summary>
    /// The order is the one that shares most work: by view, by the fold's <see cref="TrainingSet.RankLimitOf">rank
    /// limit</see>, and then with the alphas of one law and ranks together. The largest ranks go first, so that working
    /// memory is sized once and the last cells to end are quick ones. Neighbouring ranks of time share each alpha's
    /// <see cref="FrameFit"/>, so they take the alphas from opposite ends, and two threads do not wait for one fit.
    /// </summary>
    /// <param name="alphas">The round's alphas.</param>
    /// <param name="refined">In a refinement, the winner's view. The others are not refined.</param>
    private Candidate[] CandidatesAt(double[] alphas, View? refined) =>
    [
        .. from view in views
           where view.View == (refined ?? view.View)
           from law in options.Distributions.Distinct().Order()
           from ranks in view.Ranks.Reverse()
           let own = view.TakesAllAlphas ? alphas : alphas[^1..]
           from alpha in ranks.P3 % 2 == 0 ? own.Reverse() : own
           orderby view.View, TrainingSet.RankLimitOf(ranks) descending
           select new Candidate(alpha, ranks, law) { View = view.View },
    ];
}
