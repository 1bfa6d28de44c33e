namespace GridCV.Cluster.Tests;

public sealed class JobQueueTests
{
    private readonly Lane _lane = new();

    [Fact]
    public void A_family_is_shared_only_once_its_start_is_computed_and_nothing_else_is_left()
    {
        // The later family's messages overtook the earlier one's.
        Add(rank: 2, firstTurn: 3);
        Add(rank: 1, firstTurn: 0);

        var (first, second) = (_lane.Begin(_lane.Next()!), _lane.Begin(_lane.Next()!));
        Assert.Equal((1, 2), (first.Order.Candidate.P1, second.Order.Candidate.P1));
        Assert.Null(_lane.Next());

        _lane.End(first.Family);
        Assert.Same(first.Family, _lane.Begin(_lane.Next()!).Family);
        Assert.Same(first.Family, _lane.Next());
    }

    private void Add(int rank, int firstTurn)
    {
        for (var i = 0; i < 3; i++)
        {
            var cell = new Cell(
                new Split(Split.None, 0), Method.Supervised, new Candidate(i / 2.0, new Ranks(rank, 1, 1), default));
            _lane.Add(CellOrder.For(firstTurn + i, Guid.NewGuid(), cell, suspect: false), firstTurn + i);
        }
    }
}
