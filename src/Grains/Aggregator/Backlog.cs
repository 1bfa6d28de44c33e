using GridCV.Contracts;
using GridCV.Engine;

namespace GridCV.Grains;

/// <summary>
/// The cells of a round that are neither finished nor out with a silo. Neighbouring cells share their fold's preparation, so
/// each silo works through a stretch of its own, and takes the far half of the longest stretch when it runs out.
/// </summary>
internal sealed class Backlog
{
    /// <summary>The most cells that go out as one piece. A family of the default grid, eleven alphas, stays whole.</summary>
    public const int LargestPiece = 16;

    /// <summary>
    /// How far into a run of missing cells the one that killed its silo may lie, as quick cells are reported late.
    /// </summary>
    public const int SuspectsPerRun = 1024;

    private const int MostSuspects = 16_384;

    private readonly JobPlan _plan;
    private readonly HashSet<Guid> _tried;
    private readonly HashSet<int> _suspects = [];
    private readonly SortedSet<int> _returned = [];
    private readonly List<Stretch> _stretches;

    /// <summary>Starts with every cell that the plan lacks.</summary>
    /// <param name="plan">The plan, in the round.</param>
    /// <param name="tried">The keys of cells that are known to have been running in a crash.</param>
    /// <param name="recovering">An earlier aggregator vanished in this round, with its knowledge of what was running.</param>
    public Backlog(JobPlan plan, HashSet<Guid> tried, bool recovering)
    {
        (_plan, _tried) = (plan, tried);
        _stretches = [new Stretch { End = plan.Cells.Count }];
        for (int index = 0, run = 0; recovering && index < plan.Cells.Count && _suspects.Count < MostSuspects; index++)
        {
            run = plan.IsRecorded(index) ? 0 : run + 1;
            if (run is > 0 and <= SuspectsPerRun)
            {
                _suspects.Add(index);
            }
        }
    }

    /// <summary>Some cells of one family for a silo; none when all are out.</summary>
    public List<CellOrder> Take(object silo)
    {
        var piece = new List<CellOrder>();
        while (_returned.Count > 0 && TryAdd(piece, _returned.Min))
        {
            _returned.Remove(_returned.Min);
        }

        while (piece.Count == 0 && StretchFor(silo) is { } stretch)
        {
            while (stretch.Length > 0 && TryAdd(piece, stretch.Next))
            {
                stretch.Next++;
            }
        }

        return piece;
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

    /// <summary>Adds the cell, or passes over it if it is finished. False when it belongs in another piece.</summary>
    private bool TryAdd(List<CellOrder> piece, int index)
    {
        if (_plan.IsRecorded(index))
        {
            return true;
        }

        var cell = _plan.Cells[index];
        if (piece.Count == LargestPiece || (piece.Count > 0 && piece[0].ToCell().Family != cell.Family))
        {
            return false;
        }

        var key = _plan.KeyOf(cell);
        piece.Add(CellOrder.For(index, key, cell, _suspects.Contains(index) || _tried.Contains(key)));
        return true;
    }

    private Stretch? StretchFor(object silo)
    {
        if (_stretches.Find(stretch => stretch.Owner == silo && stretch.Length > 0) is { } own)
        {
            return own;
        }

        _stretches.RemoveAll(stretch => stretch.Length == 0);
        if (_stretches.MaxBy(stretch => stretch.Length) is not { } longest)
        {
            return null;
        }

        longest.Owner ??= silo;
        if (longest.Owner == silo || longest.Length <= 2 * LargestPiece)
        {
            return longest;
        }

        var cut = longest.Next + (longest.Length / 2);
        for (var last = cut + LargestPiece; cut < last && _plan.Cells[cut].Family == _plan.Cells[cut - 1].Family;)
        {
            cut++;
        }

        _stretches.Add(new Stretch { Owner = silo, Next = cut, End = longest.End });
        longest.End = cut;
        return _stretches[^1];
    }

    private sealed class Stretch
    {
        public object? Owner { get; set; }

        public int Next { get; set; }

        public int End { get; set; }

        public int Length => End - Next;
    }
}
