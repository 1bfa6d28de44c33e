using GridCV.Contracts.Messages;
using GridCV.Engine.Cells;
using GridCV.Engine.Jobs;

namespace GridCV.Grains.Aggregator;

/// <summary>Describes a run for those who watch it. It costs nothing while nobody does.</summary>
internal sealed class ActivityReader(JobPlan plan, Dispatcher dispatcher, TimeProvider time)
{
    private JobActivity? _last;
    private DateTimeOffset _gridDue;

    /// <summary>The scores take a pass over the grid, so they are throttled to a fiftieth of the time.</summary>
    public JobActivity? Read(bool mayReadPlan)
    {
        var now = time.GetUtcNow();
        if (mayReadPlan && now >= _gridDue)
        {
            var (metric, scores) = plan.GridSoFar();
            _last = new JobActivity(
                (int)metric,
                [.. scores.Select(one => new RankScore(one.Ranks.P1, one.Ranks.P2, one.Ranks.P3, one.Score))],
                Silos: [])
            {
                Heads = [.. plan.HeadsSoFar().Select(one => new HeadScore(
                    new WireHead(one.Head, HeadChoice.TextOf(one.Settings)),
                    WireCandidate.From(one.Candidate),
                    one.Score))],
            };
            _gridDue = now + ((time.GetUtcNow() - now) * 50);
        }

        return _last is null ? null : _last with { Silos = [.. dispatcher.Silos] };
    }
}
