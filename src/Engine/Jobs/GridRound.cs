using System.Collections;
using GridCV.Engine.Cells;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Jobs;

/// <summary>
/// The current cells of several searches, one search after another. They are made on demand, being many.
/// </summary>
internal sealed class GridRound(IReadOnlyList<Search> searches) : IRound, IReadOnlyList<Cell>
{
    public int Count { get; } = searches.Sum(search => search.CellCount);

    public IReadOnlyList<Cell> Cells => this;

    public Cell this[int index]
    {
        get
        {
            var (search, position) = Locate(index);
            return search.CellAt(position);
        }
    }

    public void Record(int index, CellResult result)
    {
        var (search, position) = Locate(index);
        search.Record(position, result);
    }

    public IEnumerator<Cell> GetEnumerator() => Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private (Search Search, int Position) Locate(int index)
    {
        var next = 0;
        while (index >= searches[next].CellCount)
        {
            index -= searches[next].CellCount;
            next++;
        }

        return (searches[next], index);
    }
}
