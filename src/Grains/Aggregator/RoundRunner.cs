using GridCV.Contracts.Messages;
using GridCV.Engine;
using GridCV.Engine.Cells;
using GridCV.Grains.Infrastructure;

namespace GridCV.Grains.Aggregator;

/// <summary>Runs one round: sends out its cells, takes their reports, and stores them four times a second.</summary>
internal sealed class RoundRunner(ResultRecorder recorder, Dispatcher dispatcher, Backlog backlog, SiloMetrics metrics)
{
    private static readonly TimeSpan SaveInterval = TimeSpan.FromMilliseconds(250);

    private readonly AsyncAutoResetEvent _ended = new();

    /// <summary>The message of the first cell that threw an unexpected exception.</summary>
    private string? _fault;

    private bool IsOver => recorder.Plan.RoundComplete || _fault is not null;

    /// <exception cref="FitException">A cell threw an unexpected exception, so no winner can be trusted.</exception>
    public async Task RunAsync(CancellationToken stop)
    {
        using var stopping = stop.Register(_ended.Set);
        dispatcher.Backlog = backlog;
        try
        {
            while (!IsOver && !stop.IsCancellationRequested)
            {
                dispatcher.CheckSilos();
                SendCells();
                if (recorder.Saved.IsCompleted)
                {
                    await recorder.Saved;
                    if (recorder.ShouldSave)
                    {
                        recorder.BeginSave();
                    }
                }

                await _ended.WaitAsync(SaveInterval);
            }
        }
        finally
        {
            dispatcher.Backlog = null;
        }

        recorder.BeginSave();
        stop.ThrowIfCancellationRequested();
        if (_fault is not null)
        {
            throw new FitException(_fault);
        }
    }

    public void Accept(SiloAddress silo, CellReport[] reports)
    {
        dispatcher.OnReports(silo, reports);
        foreach (var report in reports)
        {
            if (recorder.IsExpected(report))
            {
                Accept(report);
            }
            else
            {
                metrics.ReportsIgnored.Add(1);
            }
        }

        if (IsOver)
        {
            _ended.Set();
        }
        else
        {
            SendCells();
        }
    }

    private void Accept(CellReport report)
    {
        var wasInFlight = dispatcher.RemoveFromWindow(report.Index);
        if (report.Status == CellStatus.Interrupted)
        {
            if (wasInFlight)
            {
                backlog.Return(report.Index, suspect: true);
            }

            return;
        }

        var result = CellResult.FromBytes(report.Result);
        if (report.Status == CellStatus.Faulted)
        {
            _fault ??= result.Failure;
        }
        else if (LegacyFaults.IsFault(result))
        {
            _fault ??= LegacyFaults.DescribeReport(result);
        }
        else
        {
            recorder.Record(report, result);
        }
    }

    private void SendCells()
    {
        if (!recorder.IsBackedUp)
        {
            dispatcher.FillWindows();
        }
    }
}
