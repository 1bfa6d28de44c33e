using System.Collections;
using GridCV.Engine.Cells;

namespace GridCV.Engine.Selection;

/// <summary>
/// Cells that can run in any order. A search is a sequence of rounds, and makes the next only once every result of this
/// one is recorded. The cells are made on demand, being many.
/// </summary>
/// <param name="count">The number of cells.</param>
/// <param name="cellAt">Gives the cell at a position.</param>
/// <param name="record">Takes the result of the cell at a position, once.</param>
internal sealed class Round(int count, Func<int, Cell> cellAt, Action<int, CellResult> record) : IReadOnlyList<Cell>
{
    public int Count => count;

    public Cell this[int index] => cellAt(index);

    /// <summary>Runs several searches at once. Each round holds the next round of all that are not over.</summary>
    public static IEnumerable<Round> Together(IEnumerable<IEnumerable<Round>> searches)
    {
        var running = searches.Select(search => search.GetEnumerator()).ToList();
        while ((running = running.FindAll(search => search.MoveNext())).Count > 0)
        {
            yield return Joined(running.ConvertAll(search => search.Current));
        }
    }

    /// <summary>The same round, with each cell marked as one target's.</summary>
    public Round For(int target) => new(count, index => cellAt(index) with { Target = target }, record);

    public void Record(int index, CellResult result) => record(index, result);

    public IEnumerator<Cell> GetEnumerator() => Enumerable.Range(0, count).Select(cellAt).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static Round Joined(List<Round> parts)
    {
        Round Locate(ref int index)
        {
            var next = 0;
            for (; index >= parts[next].Count; next++)
            {
                index -= parts[next].Count;
            }

            return parts[next];
        }

        return new Round(
            parts.Sum(part => part.Count),
            index => Locate(ref index)[index],
            (index, result) => Locate(ref index).Record(index, result));
    }
}
