using GridCV.Contracts.Messages;
using GridCV.Engine.Jobs;

namespace GridCV.Grains.Aggregator;

/// <summary>
/// The cells of a round that are neither finished nor in flight. They are shared out by work stealing: each silo takes
/// cells from a segment of its own, and then steals the far half of the longest segment. Neighbouring cells use the
/// same prepared fold, so this keeps each silo's cache useful.
/// </summary>
internal sealed class Backlog
{
    /// <summary>
    /// The most cells that go out as one group. A family of the default grid, eleven alphas, stays whole.
    /// </summary>
    public const int MaxGroupSize = 16;

    /// <summary>
    /// How many unreported cells a thread may have finished before the one that crashed it, since reports are batched.
    /// </summary>
    public const int SuspectsPerThread = 1024;

    private const int MaxSuspects = 16_384;

    private readonly JobPlan _plan;
    private readonly HashSet<Guid> _tried;
    private readonly HashSet<int> _suspects = [];
    private readonly SortedSet<int> _returned = [];
    private readonly List<Segment> _segments;

    /// <summary>Starts with every cell that the plan lacks.</summary>
    /// <param name="plan">The plan, in the round.</param>
    /// <param name="tried">The keys of cells that are known to have been running in a crash.</param>
    /// <param name="recovering">
    /// An earlier aggregator died in this round, so nobody knows which cells were running.
    /// </param>
    public Backlog(JobPlan plan, HashSet<Guid> tried, bool recovering)
    {
        _plan = plan;
        _tried = tried;
        _segments = [new Segment { End = plan.Cells.Count }];
        if (recovering)
        {
            SuspectFirstMissingCells();
        }
    }

    /// <summary>The cells that are left, counting finished ones that have not been passed over yet.</summary>
    public int Count => _returned.Count + _segments.Sum(segment => segment.Length);

    /// <summary>A group of cells of one family for a silo; empty when the backlog is.</summary>
    public List<CellOrder> Take(object silo)
    {
        var group = new List<CellOrder>();
        while (_returned.Count > 0 && TryAdd(group, _returned.Min))
        {
            _returned.Remove(_returned.Min);
        }

        while (group.Count == 0 && SegmentFor(silo) is { } segment)
        {
            while (segment.Length > 0 && TryAdd(group, segment.Next))
            {
                segment.Next++;
            }
        }

        return group;
    }

    /// <summary>Takes back a cell that was lost. It goes out again before any other.</summary>
    public void Return(int index, bool suspect)
    {
        _returned.Add(index);
        if (suspect)
        {
            _suspects.Add(index);
        }
    }

    /// <summary>
    /// Each silo was at the start of some run of missing cells, so the first of every run are suspects.
    /// </summary>
    private void SuspectFirstMissingCells()
    {
        var missingInARow = 0;
        for (var index = 0; index < _plan.Cells.Count && _suspects.Count < MaxSuspects; index++)
        {
            missingInARow = _plan.IsRecorded(index) ? 0 : missingInARow + 1;
            if (missingInARow is > 0 and <= SuspectsPerThread)
            {
                _suspects.Add(index);
            }
        }
    }

    /// <summary>Adds the cell, or passes over it if it is finished. False when it belongs in another group.</summary>
    private bool TryAdd(List<CellOrder> group, int index)
    {
        if (_plan.IsRecorded(index))
        {
            return true;
        }

        var cell = _plan.Cells[index];
        if (group.Count == MaxGroupSize || (group.Count > 0 && group[0].ToCell().Family != cell.Family))
        {
            return false;
        }

        var key = _plan.KeyOf(cell);
        group.Add(CellOrder.For(index, key, cell, _suspects.Contains(index) || _tried.Contains(key)));
        return true;
    }

    private Segment? SegmentFor(object silo)
    {
        if (_segments.Find(segment => segment.Owner == silo && segment.Length > 0) is { } own)
        {
            return own;
        }

        _segments.RemoveAll(segment => segment.Length == 0);
        if (_segments.MaxBy(segment => segment.Length) is not { } longest)
        {
            return null;
        }

        longest.Owner ??= silo;
        if (longest.Owner == silo || longest.Length <= 2 * MaxGroupSize)
        {
            return longest;
        }

        // The cut moves forward to the end of a family, so that one silo computes the family's starting point.
        var cut = longest.Next + (longest.Length / 2);
        var lastCut = cut + MaxGroupSize;
        while (cut < lastCut && _plan.Cells[cut].Family == _plan.Cells[cut - 1].Family)
        {
            cut++;
        }

        _segments.Add(new Segment { Owner = silo, Next = cut, End = longest.End });
        longest.End = cut;
        return _segments[^1];
    }

    private sealed class Segment
    {
        public object? Owner { get; set; }

        public int Next { get; set; }

        public int End { get; set; }

        public int Length => End - Next;
    }
}
