using System.Diagnostics.CodeAnalysis;
using GridCV.Engine.Cells;
using GridCV.Engine.Fitting;

namespace GridCV.Engine.Selection;

/// <summary>
/// One cross-validated search through a grid, round by round. A sweep is one search; a study has two for each outer
/// fold.
/// </summary>
internal sealed class Search
{
    private readonly Split[] _splits;
    private readonly SweepOptions _options;
    private readonly Metric _metric;
    private readonly List<CandidateScore> _scores = [];
    private readonly List<SweepRound> _rounds = [];
    private double[] _alphas;
    private CandidateRound _round;
    private (int Folds, CandidateScore? Score) _leader;

    public Search(
        Method method, IEnumerable<Split> splits, IReadOnlyList<Ranks> grid, SweepOptions options, Metric metric)
    {
        Method = method;
        Grid = grid;
        _splits = [.. splits];
        _options = options;
        _metric = metric;
        Begin(method == Method.Supervised ? Selector.FirstAlphas(options) : [1], options.Race);
    }

    public Method Method { get; }

    public IReadOnlyList<Ranks> Grid { get; }

    public int Outer => _splits[0].Outer;

    /// <summary>
    /// The cells of the current round, or of its current leg in a race; none once the search is over.
    /// </summary>
    public int CellCount => _round.CellCount;

    public IReadOnlyList<SweepRound> Rounds => _rounds;

    /// <summary>The candidates of the finished rounds.</summary>
    public IReadOnlyList<CandidateScore> Candidates => _scores;

    /// <summary>Null until a round has ended with a candidate that did not fail.</summary>
    public CandidateScore? Winner => _rounds.LastOrDefault()?.Best;

    /// <summary>Why there is no winner.</summary>
    public string Failure => _scores.GroupBy(score => score.Failure).MaxBy(group => group.Count()) is { } commonest
        ? $"All {_scores.Count} candidates failed, {commonest.Count()} of them like this: {commonest.Key}"
        : "There were no candidates.";

    /// <summary>
    /// Cells come in the order that shares most work: by fold, then by the fold's
    /// <see cref="TrainingSet.RankLimitOf">rank limit</see>, and then with the alphas of one law and ranks together.
    /// The largest ranks go first, so that working memory is sized once and the last cells to end are quick ones.
    /// </summary>
    public Cell CellAt(int index)
    {
        var (fold, candidate) = _round.CellAt(index);
        return new Cell(_splits[fold], Method, candidate);
    }

    public void Record(int index, CellResult result) => _round.Record(index, result);

    /// <summary>
    /// Moves on, once the current cells are all recorded: to the next leg, the next round, or the end.
    /// </summary>
    public void Advance()
    {
        if (CellCount == 0 || _round.TryBeginNextLeg())
        {
            return;
        }

        var scores = _round.Scores.OrderBy(score =>
            score.Candidate is var (alpha, (p1, p2, p3), law) ? (law, alpha, p1, p2, p3) : default).ToList();
        var winner = Selector.Winner([.. _scores, .. scores], _metric, _options.Rule);
        if (winner is null && scores.Exists(score => score.Dropped))
        {
            // Every survivor failed in a later fold, but a dropped candidate may yet succeed.
            Begin(_alphas, race: false);
            return;
        }

        _scores.AddRange(scores);
        if (winner is not null)
        {
            _rounds.Add(new SweepRound(_alphas, winner));
        }

        Begin(winner is null ? [] : RefinedAlphas(winner), _options.Race);
    }

    /// <summary>
    /// The winner of the finished rounds; in the first round, the leader on the folds that every candidate has done.
    /// </summary>
    public CandidateScore? BestSoFar()
    {
        if (Winner is not null || CellCount == 0)
        {
            return Winner;
        }

        var folds = _round.FoldsDone;
        if (_leader.Folds != folds)
        {
            _leader = (folds, Selector.Winner([.. _round.ScoresOn(folds)], _metric, SelectionRule.Best));
        }

        return _leader.Score;
    }

    /// <summary>
    /// The candidates of the finished rounds. In the first round, those that have a score yet: on the folds that every
    /// candidate has done, or else on the first.
    /// </summary>
    public IEnumerable<CandidateScore> ScoresSoFar() =>
        _scores.Count > 0 ? _scores : _round.ScoresOn(Math.Max(1, _round.FoldsDone));

    private double[] RefinedAlphas(CandidateScore winner)
    {
        var isWorthRefining = _options.Fit.Rules.RefinesTies || Selector.BeatsNextAlpha(winner, _scores, _metric);
        return _rounds.Count > _options.RefineRounds || !isWorthRefining
            ? []
            : Selector.NextAlphas(
                winner.Candidate.Alpha, [.. _rounds.SelectMany(round => round.Alphas)], _options.AlphaSteps);
    }

    [MemberNotNull(nameof(_alphas), nameof(_round))]
    private void Begin(double[] alphas, bool race)
    {
        Candidate[] candidates = [.. from law in _options.Distributions.Distinct().Order()
            from ranks in Grid.Reverse()
            from alpha in alphas
            orderby TrainingSet.RankLimitOf(ranks) descending
            select new Candidate(alpha, ranks, law)];
        _alphas = alphas;
        _round = new CandidateRound(candidates, _rounds.Count + 1, _splits.Length, _options.Repeats, _metric, race);
    }
}
