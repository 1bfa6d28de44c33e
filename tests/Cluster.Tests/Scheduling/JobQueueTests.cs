using GridCV.Contracts.Messages;
using GridCV.Engine.Cells;
using GridCV.Grains.Worker;

namespace GridCV.Cluster.Tests;

public sealed class JobQueueTests
{
    private readonly JobQueue _queue = new();

    [Fact]
    public void A_family_is_shared_only_once_its_start_is_computed_and_nothing_else_is_left()
    {
        // The later family's messages overtook the earlier one's.
        Add(rank: 2, firstSequence: 3);
        Add(rank: 1, firstSequence: 0);

        var first = _queue.Begin(_queue.Next()!);
        var second = _queue.Begin(_queue.Next()!);
        Assert.Equal((1, 2), (first.Order.Candidate.P1, second.Order.Candidate.P1));
        Assert.Null(_queue.Next());

        _queue.End(first.Family);
        Assert.Same(first.Family, _queue.Begin(_queue.Next()!).Family);
        Assert.Same(first.Family, _queue.Next());
    }

    private void Add(int rank, int firstSequence)
    {
        for (var i = 0; i < 3; i++)
        {
            var cell = new Cell(
                new Split(Split.None, 0), Method.Supervised, new Candidate(i / 2.0, new Ranks(rank, 1, 1), default));
            _queue.Add(CellOrder.For(firstSequence + i, Guid.NewGuid(), cell, suspect: false), firstSequence + i);
        }
    }
}
