using System.Collections;

namespace GridCV.Engine;

/// <summary>
/// The course of a sweep or a study: which cells each round has, and what their results add up to. It does no I/O and keeps no
/// clock, so it is rebuilt by recording the stored results again, round by round. One thread uses it at a time.
/// </summary>
internal sealed class JobPlan
{
    public const int MaxCells = 20_000_000;

    private readonly Dataset _dataset;
    private readonly Job _job;
    private readonly Metric _metric;
    private readonly CellKeys _keys;
    private readonly List<string> _notices;
    private readonly Search[] _searches;

    /// <summary>A study's last round, which scores each method's choice on the outer folds.</summary>
    private OuterRound? _outerRound;
    private BitArray _recorded = new(0);

    private JobPlan(Dataset dataset, Job job)
    {
        var options = job.Options;
        options.Validate();
        if (job.OuterFolds is < 0 or 1)
        {
            throw new InputException($"--outer-folds must be at least 2, but it is {job.OuterFolds}.");
        }

        FleetChecks.ForTraining(dataset);
        (_dataset, _job, _metric) = (dataset, job, Scores.MetricFor(dataset, options));
        _notices = [.. FleetChecks.Notices(dataset, options.Fit.Protocol)];
        if (!dataset.Assets.Any(asset => Cuts.ForScoring(asset, options.Fit.Protocol, [1], dataset.Timeline).Counts.Count > 0))
        {
            throw new InputException(string.Join(' ', [FleetChecks.NoFrameWithinLife, .. _notices.TakeLast(1)]));
        }

        // The first split is dealt before anything is sized by the number of folds, which that bounds.
        var folds = new Folds(dataset, job.Options, job.OuterFolds);
        folds.Divide(new Split(job.OuterFolds > 0 ? 0 : Split.None, 0));
        int[] outers = job.OuterFolds > 0 ? [.. Enumerable.Range(0, job.OuterFolds)] : [Split.None];
        CheckSize(outers.Length, ranks: 1, baselineRanks: 0);
        var failures = outers.SelectMany(folds.Inside).Min(split => folds.Divide(split).Training.Count(asset => asset.Failed));
        var grid = RankGrid.Of(dataset, options, failures, options.Fve is null || job.OuterFolds > 0 ? _notices : []);
        var supervised = options.Fve is null ? grid : [Ranks.ByVariance];
        CheckSize(outers.Length, supervised.Count, job.OuterFolds > 0 ? grid.Count : 0);

        Method[] methods = job.OuterFolds > 0 ? [Method.Supervised, Method.Mpca] : [Method.Supervised];
        _searches = [.. from outer in outers
                        from method in methods
                        select new Search(
                            method, folds.Inside(outer), method == Method.Mpca ? grid : supervised, options, _metric)];
        (_keys, Id, Cells) = (new CellKeys(dataset, job), job.IdFor(dataset.Hash), []);
        Begin(new SearchCells(_searches));
    }

    public string Id { get; }

    public IReadOnlyList<string> Notices => _notices;

    /// <summary>The cells that the job has if every refinement round is needed.</summary>
    public long WorstCaseCells { get; private set; }

    /// <summary>The current round, from 1.</summary>
    public int Round { get; private set; }

    /// <summary>
    /// The current round's cells, ordered by <see cref="Cell.Split"/>, then <see cref="Cell.Family"/>, then alpha.
    /// </summary>
    public IReadOnlyList<Cell> Cells { get; private set; }

    /// <summary>The cells of the rounds so far, the current one included.</summary>
    public int Total { get; private set; }

    public int Done { get; private set; }

    public int Failed { get; private set; }

    public bool RoundComplete => Done == Total;

    /// <summary>Checks the options against the data, before any fitting.</summary>
    /// <exception cref="InputException">They cannot make a sweep.</exception>
    public static JobPlan Create(Dataset dataset, Job job) => new(dataset, job);

    /// <summary>The cell's name in a store. Another job on the same data gives the same cell the same key.</summary>
    public Guid KeyOf(Cell cell) => _keys.KeyOf(cell);

    public bool IsRecorded(int index) => _recorded[index];

    /// <summary>Takes the result of one of <see cref="Cells"/>. False for a duplicate, which changes nothing.</summary>
    public bool Record(int index, CellResult result)
    {
        if (_recorded[index])
        {
            return false;
        }

        if (Cells is SearchCells cells)
        {
            var (search, position) = cells.Locate(index);
            search.Record(position, result);
        }
        else
        {
            _outerRound!.Record(index, result);
        }

        _recorded[index] = true;
        Done++;
        Failed += result.Failure is null ? 0 : 1;
        return true;
    }

    /// <summary>Closes a complete round. True when another follows, false when only <see cref="Finish"/> is left.</summary>
    /// <exception cref="FitException">Every candidate failed.</exception>
    public bool Advance()
    {
        if (!RoundComplete)
        {
            throw new InvalidOperationException("The round still has cells out.");
        }

        foreach (var search in _searches)
        {
            search.Advance();
            if (search is { Method: Method.Supervised, Winner: null })
            {
                throw new FitException(search.Failure);
            }
        }

        if (_searches.Any(search => search.CellCount > 0))
        {
            Begin(new SearchCells(_searches));
        }
        else if (_job.OuterFolds > 0 && _outerRound is null)
        {
            _outerRound = new OuterRound(_searches);
            Begin(_outerRound.Cells);
        }

        return !RoundComplete;
    }

    /// <summary>The leader so far; in a study, that of the first outer fold.</summary>
    public CandidateScore? BestSoFar() => _searches[0].BestSoFar();

    /// <summary>Refits the winner of a sweep, or sums up a study. It takes about as long as one cell of each fold.</summary>
    public JobOutcome Finish(CellRunner runner, CancellationToken cancellationToken)
    {
        var counts = new CellCounts(Total, Reused: 0, Failed);
        if (_outerRound is not null)
        {
            var methods = _outerRound.Results(runner, cancellationToken);
            return new JobOutcome(null, new StudyResult(Id, _job.Options, _job.OuterFolds, methods, counts, _notices));
        }

        var search = _searches[0];
        var winner = search.Winner ?? throw new InvalidOperationException("The sweep has not ended.");
        ScoredPrediction[] outOfFold = [.. Enumerable.Range(0, _job.Options.Folds).SelectMany(
            fold => runner.Predictions(
                new Cell(new Split(Split.None, fold), Method.Supervised, winner.Candidate), cancellationToken))];
        var model = runner.Refit(winner.Candidate, cancellationToken);

        var places = Selector.Ordered(search.Candidates).Where(score => score.Candidate != winner.Candidate).Prepend(winner)
            .Select((score, i) => (score.Candidate, Place: i + 1)).ToDictionary();
        CandidateScore Final(CandidateScore score) => score with
        {
            Rank = places.TryGetValue(score.Candidate, out var place) ? place : null,
            Candidate = _job.Options.Fve is null ? score.Candidate : score.Candidate with { Ranks = model.Candidate.Ranks },
        };

        var sweep = new SweepResult
        {
            Id = Id,
            Options = _job.Options,
            Metric = _metric,
            Best = Final(winner),
            Rounds = [.. search.Rounds.Select(round => round with { Best = Final(round.Best) })],
            Candidates = [.. search.Candidates.Select(Final)],
            Cells = counts,
            Notices = [.. _notices, .. ModelTrainer.Notices(_dataset, model.State)],
            OutOfFold = outOfFold,
            Model = model,
            Diagnostics = DiagnosticsBuilder.Build(_dataset, model.State, outOfFold),
        };
        return new JobOutcome(sweep, null);
    }

    private void Begin(IReadOnlyList<Cell> cells) =>
        (Cells, _recorded, Total, Round) = (cells, new BitArray(cells.Count), Total + cells.Count, Round + 1);

    private void CheckSize(int outers, int ranks, int baselineRanks)
    {
        var options = _job.Options;
        var alphas = Selector.FirstAlphas(options).Length + ((double)options.RefineRounds * (options.AlphaSteps - 1));
        var splits = (double)outers * options.Folds * options.Repeats;
        var cells =
            (splits * options.Distributions.Distinct().Count() * ((alphas * ranks) + baselineRanks)) + (3.0 * _job.OuterFolds);
        WorstCaseCells = cells <= MaxCells
            ? (long)cells
            : throw new InputException(
                $"The grid could reach {cells:N0} cells, and the limit is {MaxCells:N0}. Use fewer ranks, alphas or folds.");
    }

    /// <summary>The cells of several searches, one search after another, made on demand.</summary>
    private sealed class SearchCells(Search[] searches) : IReadOnlyList<Cell>
    {
        public int Count { get; } = searches.Sum(search => search.CellCount);

        public Cell this[int index] => Locate(index) is var (search, position) ? search.CellAt(position) : default;

        public (Search Search, int Position) Locate(int index)
        {
            var next = 0;
            for (; index >= searches[next].CellCount; next++)
            {
                index -= searches[next].CellCount;
            }

            return (searches[next], index);
        }

        public IEnumerator<Cell> GetEnumerator() => Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
