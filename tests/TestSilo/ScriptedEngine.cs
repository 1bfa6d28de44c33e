using System.Diagnostics;
using GridCV.Engine.Cells;
using GridCV.Engine.Jobs;
using GridCV.Grains.Store;
using GridCV.Grains.Worker;

namespace GridCV.TestSilo;

/// <summary>
/// The real engine, made slow or dangerous by a script. Waiting costs no processor time, and changes no result.
/// </summary>
internal sealed class ScriptedEngine(WorkCache cache, Func<CellScript> script, int version = Job.EngineVersion)
    : ICellEngine
{
    private readonly CellEngine _real = new(cache);
    private int _computed;

    public int Version => version;

    public int Computed => _computed;

    public Func<Cell, CellResult> Open(JobInput input, CancellationToken closed)
    {
        if (script().Mishap == Mishap.ThrowsOnOpening)
        {
            throw new InvalidOperationException("scripted bug");
        }

        var run = _real.Open(input, closed);
        return cell =>
        {
            var mishap = Wait(cell, closed).Mishap;
            var chosen = cell is { Split.Fold: 0, Candidate: { Alpha: 0, Ranks: (1, 1, 1) } };
            if (chosen && mishap == Mishap.KillsItsSilo)
            {
                Process.GetCurrentProcess().Kill();
            }

            var result = mishap switch
            {
                Mishap.RunsOutOfMemory when chosen => throw new InsufficientMemoryException(),
                Mishap.Fails when chosen => CellResult.Failed("scripted failure"),
                Mishap.Throws when chosen => throw new InvalidOperationException("scripted bug"),
                Mishap.FailsAsFirstRelease when chosen => CellResult.Failed("InvalidOperationException: scripted bug"),
                Mishap.EveryCellFails => CellResult.Failed("scripted failure"),
                _ => run(cell),
            };
            Interlocked.Increment(ref _computed);
            return result;
        };
    }

    public JobOutcome Finish(JobInput input, JobPlan plan, CancellationToken cancellationToken) =>
        _real.Finish(input, plan, cancellationToken);

    private CellScript Wait(Cell cell, CancellationToken cancellationToken)
    {
        var clock = Stopwatch.StartNew();
        while (true)
        {
            var now = script();
            var left = now.RefinementOnly && cell.Candidate.Alpha is 0 or 1
                ? 0
                : now.Milliseconds - clock.ElapsedMilliseconds;
            if (left <= 0)
            {
                return now;
            }

            cancellationToken.WaitHandle.WaitOne((int)Math.Min(left, 200));
            cancellationToken.ThrowIfCancellationRequested();
        }
    }
}
