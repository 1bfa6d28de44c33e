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
    private readonly IReadOnlyList<Ranks> _grid;
    private readonly SweepOptions _options;
    private readonly Metric _metric;
    private readonly List<CandidateScore> _scores = [];
    private readonly List<SweepRound> _rounds = [];
    private double[] _alphas = [];
    private Candidate[] _candidates = [];

    /// <summary>For each candidate of the round, its folds. They are let go once the candidate is scored.</summary>
    private ScoreAccumulator?[] _pending = [];
    private CandidateScore?[] _finished = [];
    private int[] _doneByFold = [];
    private (int Folds, CandidateScore? Score) _leader;

    public Search(
        Method method, IEnumerable<Split> splits, IReadOnlyList<Ranks> grid, SweepOptions options, Metric metric)
    {
        Method = method;
        _splits = [.. splits];
        _grid = grid;
        _options = options;
        _metric = metric;
        Begin(method == Method.Supervised ? Selector.FirstAlphas(options) : [1]);
    }

    public Method Method { get; }

    public int Outer => _splits[0].Outer;

    /// <summary>The cells of the current round; none once the search is over.</summary>
    public int CellCount => _splits.Length * _candidates.Length;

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
    public Cell CellAt(int index) =>
        new(_splits[index / _candidates.Length], Method, _candidates[index % _candidates.Length]);

    public void Record(int index, CellResult result)
    {
        var (fold, candidate) = Math.DivRem(index, _candidates.Length);
        var accumulator = _pending[candidate] ??= new ScoreAccumulator(_splits.Length, _metric);
        accumulator.Record(fold, result);
        _doneByFold[fold]++;
        if (accumulator.IsComplete)
        {
            _finished[candidate] = accumulator.Score(_candidates[candidate], _rounds.Count + 1);
            _pending[candidate] = null;
        }
    }

    /// <summary>
    /// Closes a round whose cells are all recorded, and opens the next if the winner is on the boundary.
    /// </summary>
    public void Advance()
    {
        if (CellCount == 0)
        {
            return;
        }

        _scores.AddRange(_finished.Select(score => score!).OrderBy(score =>
            score.Candidate is var (alpha, (p1, p2, p3), law) ? (law, alpha, p1, p2, p3) : default));
        if (Selector.Winner(_scores, _metric, _options.Rule) is not { } winner)
        {
            Begin([]);
            return;
        }

        _rounds.Add(new SweepRound(_alphas, winner));
        Begin(_rounds.Count > _options.RefineRounds
            ? []
            : Selector.NextAlphas(
                winner.Candidate.Alpha, [.. _rounds.SelectMany(round => round.Alphas)], _options.AlphaSteps));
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

        var folds = _doneByFold.TakeWhile(done => done == _candidates.Length).Count();
        if (_leader.Folds != folds)
        {
            var scores = _pending.Select(
                (accumulator, i) => accumulator?.SoFar(_candidates[i], round: 1, folds) ?? _finished[i]!);
            _leader = (folds, Selector.Winner([.. scores], _metric, SelectionRule.Best));
        }

        return _leader.Score;
    }

    private void Begin(double[] alphas)
    {
        _alphas = alphas;
        _candidates = [.. from law in _options.Distributions.Distinct().Order()
            from ranks in _grid.Reverse()
            from alpha in alphas
            orderby TrainingSet.RankLimitOf(ranks) descending
            select new Candidate(alpha, ranks, law)];
        _pending = new ScoreAccumulator?[_candidates.Length];
        _finished = new CandidateScore?[_candidates.Length];
        _doneByFold = new int[_splits.Length];
    }
}
