using GridCV.Engine.Data;
using GridCV.Engine.Results;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Jobs;

/// <summary>The rounds that fit one <see cref="JobTarget"/>, and the result that they give.</summary>
internal sealed class TargetPlan
{
    private readonly JobTarget _target;
    private OuterTest? _outerTest;
    private HistoryRound? _histories;

    /// <exception cref="InputException">The options and the data cannot make a sweep.</exception>
    public TargetPlan(JobTarget target, Job job)
    {
        _target = target;
        Setup = target.Mode is { } mode ? SetupOf(mode, target.Dataset, job) : JobSetup.Of(target.Dataset, job);
        Keys = new CellKeys(target.Dataset, Setup.Job);
    }

    public JobSetup Setup { get; }

    public CellKeys Keys { get; }

    /// <summary>The searches' rounds; then a study's test of what they chose, or a sweep's histories.</summary>
    public IEnumerable<Round> Rounds()
    {
        foreach (var round in Round.Together(Setup.Searches.Select(search => search.Run())))
        {
            yield return round;
        }

        if (Setup.Job.IsStudy)
        {
            _outerTest = new OuterTest(_target.Dataset, Setup.Job, Setup.Searches);
            yield return _outerTest.Round;
        }
        else if (Setup.Searches[0].Heads is { } heads)
        {
            _histories = new HistoryRound(_target.Dataset, Setup.Job.Options, heads.Members.Recipe);
            if (_histories.Round.Count > 0)
            {
                yield return _histories.Round;
            }
        }
    }

    public JobOutcome Finish(string id, CellCounts counts, TargetRunner runner, CancellationToken cancellationToken)
    {
        if (_outerTest?.Results(runner, cancellationToken) is not { } methods)
        {
            var finisher = new SweepFinisher(_target.Dataset, Setup, runner, _histories);
            return new JobOutcome(finisher.Finish(id, counts, cancellationToken), null);
        }

        var job = Setup.Job;
        var study = new StudyResult(id, job.Options, job.OuterFolds, methods, counts, Setup.Notices);
        return new JobOutcome(null, study with { Cautions = job.Cautions });
    }

    /// <summary>A rare mode may have too few failures for any of the grid's ranks. It then takes the lowest.</summary>
    private static JobSetup SetupOf(FailureMode mode, Dataset dataset, Job job)
    {
        try
        {
            return JobSetup.Of(dataset, job);
        }
        catch (InputException fault) when (job.Options is { P1: [1], P2: [1], P3: [1] })
        {
            throw new InputException($"In the mode {mode.Name}: {fault.Template}", fault);
        }
        catch (InputException)
        {
            return SetupOf(mode, dataset, job with { Options = job.Options with { P1 = [1], P2 = [1], P3 = [1] } });
        }
    }
}
