using System.Collections;
using System.Diagnostics.CodeAnalysis;
using GridCV.Engine.Cells;
using GridCV.Engine.Data;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Jobs;

/// <summary>
/// The course of a sweep or a study: which cells each round has, and what comes when they are all in. It does no I/O
/// and keeps no clock, so it is rebuilt by recording the stored results again. One thread uses it at a time.
/// </summary>
internal sealed class JobPlan
{
    public const int MaxCells = JobSetup.MaxCells;

    private readonly Dataset _dataset;
    private readonly JobTarget[] _targets;
    private readonly TargetPlan[] _plans;
    private readonly string[] _modeNotices;
    private readonly IEnumerator<Round> _rounds;
    private Round _round;
    private BitArray _recorded;

    private JobPlan(Dataset dataset, Job job)
    {
        _dataset = dataset;
        job.Options.Validate();
        _targets = JobTarget.Of(dataset, job);
        _plans = Array.ConvertAll(_targets, target => new TargetPlan(target, job));
        _modeNotices = [.. JobTarget.Notices(dataset, job)];
        Id = job.IdFor(dataset.Hash);
        _rounds = Selection.Round.Together(_plans.Select((plan, i) => plan.Rounds().Select(round => round.For(i))))
            .GetEnumerator();
        _rounds.MoveNext();
        Begin(_rounds.Current);
    }

    public string Id { get; }

    public IReadOnlyList<string> Notices =>
        [.. _targets[0].Mode is null ? First.Notices : [], .. _modeNotices];

    /// <summary>The cells that the job has if every refinement round is needed.</summary>
    public long WorstCaseCells => _plans.Sum(plan => plan.Setup.WorstCaseCells);

    /// <summary>The current round, from 1.</summary>
    public int Round { get; private set; }

    /// <summary>The current round's cells, by <see cref="Cell.Split"/> and then <see cref="Cell.Family"/>.</summary>
    public IReadOnlyList<Cell> Cells => _round;

    /// <summary>The cells of the rounds so far, the current one included.</summary>
    public int Total { get; private set; }

    public int Done { get; private set; }

    public int Failed { get; private set; }

    public bool RoundComplete => Done == Total;

    /// <summary>The target whose progress is shown.</summary>
    private JobSetup First => _plans[0].Setup;

    /// <summary>Checks the options against the data, before any fitting.</summary>
    /// <exception cref="InputException">They cannot make a sweep.</exception>
    public static JobPlan Create(Dataset dataset, Job job) => new(dataset, job);

    /// <summary>The cell's name in a store. Another job on the same data gives the same cell the same key.</summary>
    public Guid KeyOf(Cell cell) => _plans[cell.Target].Keys.KeyOf(cell with { Target = 0 });

    public bool IsRecorded(int index) => _recorded[index];

    /// <summary>Takes the result of one of <see cref="Cells"/>. False for a duplicate, which changes nothing.</summary>
    public bool Record(int index, CellResult result)
    {
        if (_recorded[index])
        {
            return false;
        }

        _round.Record(index, result);
        _recorded[index] = true;
        Done++;
        Failed += result.Failure is null ? 0 : 1;
        return true;
    }

    /// <summary>
    /// Closes a complete round. True when another follows, false when only <see cref="Finish"/> is left.
    /// </summary>
    /// <exception cref="FitException">Every candidate failed.</exception>
    public bool Advance()
    {
        if (!RoundComplete)
        {
            throw new InvalidOperationException("The round still has cells out.");
        }

        if (_rounds.MoveNext())
        {
            Begin(_rounds.Current);
        }

        return !RoundComplete;
    }

    /// <summary>The leader so far; in a study, that of the first outer fold.</summary>
    public CandidateScore? BestSoFar() => First.Searches[0].Grid.BestSoFar();

    /// <summary>Each triple of ranks in the grid, with the best score that it has so far, and their metric.</summary>
    public (Metric Metric, (Ranks Ranks, double? Score)[] Scores) GridSoFar()
    {
        var search = First.Searches[0].Grid;
        var scores = search.ScoresSoFar().ToLookup(score => score.Candidate.Ranks, score => score.Score);
        return (First.Metric, [.. search.Grid.Select(ranks => (ranks, scores[ranks].Min()))]);
    }

    /// <summary>The heads' candidates that have done a fold; in a study, those of the first outer fold.</summary>
    public IEnumerable<CandidateScore> HeadsSoFar() => First.Searches[0].Heads?.ScoresSoFar() ?? [];

    /// <summary>
    /// Fits the model of a sweep to all the assets, or sums up a study.
    /// </summary>
    public JobOutcome Finish(CellRunner runner, CancellationToken cancellationToken)
    {
        var counts = new CellCounts(Total, Reused: 0, Failed);
        List<JobOutcome> outcomes =
            [.. _plans.Zip(runner.Targets, (plan, own) => plan.Finish(Id, counts, own, cancellationToken))];
        return FailureModes.AreIn(_dataset)
            ? ModeOutcomes.Join(_dataset, [.. _targets.Zip(outcomes)], Notices)
            : outcomes[0];
    }

    [MemberNotNull(nameof(_round), nameof(_recorded))]
    private void Begin(Round round)
    {
        _round = round;
        _recorded = new BitArray(round.Count);
        Total += round.Count;
        Round++;
    }
}
