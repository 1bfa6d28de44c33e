using GridCV.Engine.Cells;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Jobs;

/// <summary>
/// The later rounds of a search: the heads and their settings, on the factors that did best in the grid. Each head's
/// candidates go through successive halving, by the likelihood of the held-out lives.
/// </summary>
internal sealed class HeadSearch
{
    private readonly Split[] _splits;
    private readonly bool _halves;
    private readonly List<Contender> _contenders;
    private readonly CrossValidation _validation;
    private readonly HeldOutForecasts _forecasts;

    public HeadSearch(Dataset dataset, Job job, GridSearch grid, HeadPlan plan, Metric metric)
    {
        // Repeats deal the same assets again and would add little, so these rounds take the first.
        var options = job.Options;
        var folds = new Folds(dataset, options, job.OuterFolds);
        var cuts = new HeldOutCuts(dataset, options);
        _splits = [.. folds.Inside(grid.Outer).Take(options.Folds)];
        _halves = !options.Fit.Exact && plan.Spaces.Count > 0;
        _contenders = plan.ContendersAfter(new Finalists(grid, options, metric));
        _validation = new CrossValidation(
            _contenders.ConvertAll(one => one.Factors.Candidate), grid.Rounds.Count + 1, _splits.Length, 1, metric);
        _forecasts = new HeldOutForecasts(
            Array.ConvertAll(_splits, split => cuts.Of(folds.Divide(split).HeldOut).ToArray()), _contenders.Count);
        Members = new MemberChoice(
            _contenders, _forecasts, _halves ? [.. Race.LegEnds(_splits.Length)] : [_splits.Length], plan.MaxMembers);
    }

    /// <summary>The blend. It may be asked for once the rounds are over.</summary>
    public MemberChoice Members { get; }

    /// <summary>The finished candidates, but for the landmark regressions, which the grid has scored.</summary>
    public IEnumerable<CandidateScore> Candidates => Described(_validation.Scores);

    /// <summary>Says which heads could not be fitted with any settings that were left.</summary>
    public IEnumerable<string> Notices =>
        from pair in _contenders.Zip(_validation.Scores)
        group pair.Second by pair.First.Head.Name into head
        where head.All(score => score.Score is null)
        select $"Left out the {head.Key} head. {head.Select(score => score.Failure).First(text => text is not null)}";

    /// <summary>The leading folds that every running candidate has done.</summary>
    public int FoldsDone => _validation.FoldsDone;

    /// <summary>The candidates that have a score on those folds, or have been dropped.</summary>
    public IEnumerable<CandidateScore> ScoresSoFar() => Described(_validation.ScoresOn(Math.Max(1, FoldsDone)));

    /// <exception cref="FitException">Even the age alone cannot be fitted.</exception>
    public IEnumerable<Round> Run() =>
        _validation.Run((i, fold) => _contenders[i].CellIn(_splits[fold]), _halves ? Halve : null, Keep);

    private void Keep(int contender, int fold, CellResult result)
    {
        if (result.Failure is null)
        {
            _forecasts[contender, fold] = new(result.Forecasts);
            Members.ReleaseBeaten(contender, fold);
        }
        else if (_contenders[contender].Head == HeadChoice.Age)
        {
            Members.NoteFailure(fold, result.Failure);
        }
    }

    /// <summary>
    /// The best third of each head goes on, and so do those that would now be its members. A head that is clearly
    /// beaten by another, in the near term too, will have little weight, and keeps only its best.
    /// </summary>
    private IEnumerable<int> Halve(int[] running, CandidateScore[] standings, int folds)
    {
        Members.ThrowIfFailed();
        int[] done = [.. Enumerable.Range(0, folds)];
        var heads = running.Where(i => _forecasts.Has(i, folds)).GroupBy(i => _contenders[i].Head.Name)
            .Select(head => (All: head.ToArray(), Best: Members.BestOf([.. head], done))).ToList();
        bool IsBeaten(int[] best, bool near) => heads.Exists(
            other => Array.TrueForAll(best, own => _forecasts.ClearlyBeats(other.Best[0], own, done, near)));
        return heads.SelectMany(head =>
            !_contenders[head.All[0]].Head.UsesRows ? head.All
            : IsBeaten(head.Best, near: false) && IsBeaten(head.Best, near: true) ? head.Best[..1]
            : head.All.OrderBy(i => _forecasts.BlendedLossOf(i, done)).Take(Math.Max(2, (head.All.Length + 2) / 3))
                .Union(head.Best));
    }

    private IEnumerable<CandidateScore> Described(IEnumerable<CandidateScore?> scores) =>
        from pair in _contenders.Zip(scores)
        where pair.First.Head != HeadChoice.Landmark && pair.Second is not null
        select pair.Second with { Head = pair.First.Head.Name, Settings = pair.First.Head.Values() };
}
