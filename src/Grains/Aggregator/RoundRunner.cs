using GridCV.Contracts;

namespace GridCV.Grains;

/// <summary>Sees one round through: keeps the silos supplied, takes their reports, and stores them four times a second.</summary>
internal sealed class Round(AggregatorServices services, ResultRecorder recorder, Dispatcher dispatcher, Backlog backlog)
{
    /// <summary>No more cells go out while this many results wait for the store.</summary>
    private const int MostUnsaved = 50_000;

    private static readonly TimeSpan Pulse = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LastSave = TimeSpan.FromSeconds(3);

    private readonly AsyncAutoResetEvent _ended = new();

    public async Task RunAsync(CancellationToken stop)
    {
        // A round that is stopped still stores what it has, but does not wait long for the store.
        using var giveUp = new CancellationTokenSource();
        using var stopping = stop.Register(() =>
        {
            giveUp.CancelAfter(LastSave);
            _ended.Set();
        });
        dispatcher.Backlog = backlog;
        try
        {
            while (!recorder.Plan.RoundComplete && !stop.IsCancellationRequested)
            {
                dispatcher.CheckSilos();
                Supply();
                if (recorder.ShouldSave)
                {
                    await recorder.SaveAsync(giveUp.Token);
                }

                await _ended.WaitAsync(Pulse);
            }
        }
        finally
        {
            dispatcher.Backlog = null;
        }

        await recorder.SaveAsync(giveUp.Token);
        stop.ThrowIfCancellationRequested();
    }

    public void Accept(SiloAddress silo, CellReport[] reports)
    {
        dispatcher.Heard(silo, reports);
        foreach (var report in reports)
        {
            if (!recorder.Awaits(report))
            {
                services.Metrics.ReportsIgnored.Add(1);
                continue;
            }

            var wasOut = dispatcher.Settle(report.Index);
            if (report.Status != CellStatus.Interrupted)
            {
                recorder.Record(report);
            }
            else if (wasOut)
            {
                backlog.Return(report.Index, suspect: true);
            }
        }

        if (recorder.Plan.RoundComplete)
        {
            _ended.Set();
        }
        else
        {
            Supply();
        }
    }

    private void Supply()
    {
        if (recorder.Unsaved < MostUnsaved)
        {
            dispatcher.Supply();
        }
    }
}
