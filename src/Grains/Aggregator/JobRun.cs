using GridCV.Contracts.Messages;
using GridCV.Contracts.Threading;
using GridCV.Contracts.Transport;
using GridCV.Engine;
using GridCV.Engine.Jobs;
using GridCV.Grains.Infrastructure;
using GridCV.Grains.Store;

namespace GridCV.Grains.Aggregator;

/// <summary>
/// One aggregator's attempt at a job: load it, run its rounds, refit the winner. It lives on the grain's scheduler, so
/// its steps interleave with the grain's calls and need no locks.
/// </summary>
internal sealed class JobRun(AggregatorServices services, JobStatus status) : IDisposable
{
    private static readonly TimeSpan FinalSaveTimeout = TimeSpan.FromSeconds(3);

    private readonly CancellationTokenSource _stop = new();
    private readonly CancellationTokenSource _giveUpSaving = new();
    private readonly string _id = status.Id;
    private Claim? _claim;
    private ResultRecorder? _recorder;
    private RoundRunner? _round;
    private ActivityReader? _activity;

    public Task Ended { get; private set; } = Task.CompletedTask;

    public bool IsLive => !Ended.IsCompleted;

    public JobStatus Status => _recorder?.Status ?? status;

    /// <summary>The run ended because its claim lapsed.</summary>
    public bool Superseded { get; private set; }

    /// <summary>Set when the run failed and its failure could not be stored either, as on a full disk.</summary>
    public JobStatus? UnstoredFailure { get; private set; }

    /// <summary>Starts a run.</summary>
    /// <param name="services">The silo's services.</param>
    /// <param name="status">The job as it is stored.</param>
    /// <param name="recovering">An earlier aggregator vanished, perhaps killed by one of the cells.</param>
    public static JobRun Start(AggregatorServices services, JobStatus status, bool recovering)
    {
        var run = new JobRun(services, status);
        run.Ended = run.RunAsync(recovering);
        return run;
    }

    /// <summary>False when no round is open, so that the reports are of no use.</summary>
    public bool Accept(SiloAddress silo, CellReport[] reports)
    {
        _round?.Accept(silo, reports);
        return _round is not null;
    }

    /// <summary>Between rounds another thread uses the plan, so it may be read only while a round is open.</summary>
    public JobActivity? FindActivity() => _activity?.Read(mayReadPlan: _round is not null);

    /// <summary>Stores what has been reported, and stops. The job stays as it is for the next aggregator.</summary>
    public Task StopAsync()
    {
        _giveUpSaving.CancelAfter(FinalSaveTimeout);
        _stop.Cancel();
        return Ended;
    }

    public void Dispose()
    {
        _stop.Dispose();
        _giveUpSaving.Dispose();
    }

    private async Task RunAsync(bool recovering)
    {
        services.Logger.SweepStarted(_id, recovering);
        services.Metrics.Sweeps.Add(1);
        try
        {
            _claim = await Retries.UntilCancelledAsync(() => services.Store.ClaimAsync(_id), _stop.Token)
                ?? throw new ClaimLapsedException();
            await ComputeAsync(_claim, recovering);
        }
        catch (Exception fault) when (fault is ClaimLapsedException || _stop.IsCancellationRequested)
        {
            Superseded = fault is ClaimLapsedException;
            services.Logger.SweepStopped(_id);
        }
        catch (Exception fault)
        {
            await FailAsync(fault);
        }
        finally
        {
            services.Metrics.Sweeps.Add(-1);
            status = Status;
            _recorder = null;
            _activity = null;
            _round = null;
        }
    }

    private async Task ComputeAsync(Claim claim, bool recovering)
    {
        var inProcess = services.InProcess.Find(_id);
        var (input, plan) = inProcess?.TakePlan() is { } ready
            ? new LoadedJob(inProcess.Input, ready)
            : await GuardedAsync(CrashGuard.Loading, "Loading the dataset", Load);
        services.Limits.CheckGrid(plan.WorstCaseCells);
        _recorder = new ResultRecorder(services, claim, plan, status, _giveUpSaving.Token);
        JobOutcome outcome;
        try
        {
            await RunRoundsAsync(_recorder, recovering);
            _recorder.BeginSave();
            outcome = await GuardedAsync(
                CrashGuard.Refitting, "Refitting the winner", () => services.Engine.Finish(input, plan, _stop.Token));
        }
        finally
        {
            // A run that has failed or is stopped also stores what it has.
            _round = null;
            await _recorder.Saved;
        }

        // The workers close only now, because the refit uses the folds and starting points in this silo's cache.
        services.Workers.CloseEverywhere(_id);
        inProcess?.Outcome = outcome;
        var bytes = inProcess is null ? await DedicatedThread.Run(outcome.ToBytes) : [];
        await Retries.UntilCancelledAsync(() => services.Store.EndAsync(claim, failure: null, bytes), _stop.Token);
        services.Logger.SweepDone(_id, plan.Total, plan.Failed);
    }

    private async Task RunRoundsAsync(ResultRecorder recorder, bool recovering)
    {
        var plan = recorder.Plan;
        var tried = await Retries.UntilCancelledAsync(() => services.Store.ReadTriesAsync(_id), _stop.Token);
        var dispatcher = new Dispatcher(
            _id, services.Limits.EngineVersion, services.Workers, services.Metrics, services.Time, services.Logger);
        _activity = new ActivityReader(plan, dispatcher, services.Time);
        var isFirst = true;
        do
        {
            await recorder.ReadRoundAsync(_stop.Token);
            if (!plan.RoundComplete)
            {
                services.Logger.RoundStarted(_id, plan.Round, plan.Done, plan.Total);
                var backlog = new Backlog(plan, [.. tried.Keys], recovering && isFirst);
                _round = new RoundRunner(recorder, dispatcher, backlog, services.Metrics);
                await _round.RunAsync(_stop.Token);
                _round = null;
                isFirst = false;
            }

            // The suspects of a crash are sought in the first round that the store lacks. So after one crash, no round
            // begins until the last is stored, and a cell that crashes this silo too will be found.
            if (recovering)
            {
                await recorder.Saved;
            }
        }
        while (await DedicatedThread.Run(plan.Advance).WaitAsync(_stop.Token));
    }

    private LoadedJob Load()
    {
        var input =
            Retries.UntilCancelledAsync(() => services.Loader.LoadAsync(_id), _stop.Token).GetAwaiter().GetResult();
        return new LoadedJob(input, JobPlan.Create(input.Dataset, input.Job));
    }

    private async Task<T> GuardedAsync<T>(Guid key, string subject, Func<T> work)
        where T : class
    {
        var token = _stop.Token;
        var task = DedicatedThread.Run(() => services.Guard.Run(_id, key, work, token));
        try
        {
            return await task.WaitAsync(token) ?? throw new FitException(CrashGuard.Reason(subject));
        }
        finally
        {
            // Cancelled work gets a moment to reset its count of tries.
            await task.WaitAtMostAsync(TimeSpan.FromSeconds(1));
        }
    }

    private async Task FailAsync(Exception fault)
    {
        var expected = fault is InputException or FitException;
        var failure = expected ? fault.Message : services.LogLocation.Explain("The sweep", fault);
        services.Logger.SweepFailed(_id, failure, expected ? null : fault);
        services.Workers.CloseEverywhere(_id);
        var failed = Status with { State = JobState.Failed, Failure = failure };
        if (_claim is not { } claim)
        {
            UnstoredFailure = failed;
            return;
        }

        try
        {
            await Retries.UntilCancelledAsync(() => services.Store.EndAsync(claim, failure, default), _stop.Token);
        }
        catch (Exception) when (!_stop.IsCancellationRequested)
        {
            UnstoredFailure = failed;
        }
        catch (OperationCanceledException)
        {
            services.Logger.SweepStopped(_id);
        }
    }

    private sealed record LoadedJob(JobInput Input, JobPlan Plan);
}
