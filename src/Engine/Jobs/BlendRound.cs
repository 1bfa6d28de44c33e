using GridCV.Engine.Cells;

namespace GridCV.Engine.Jobs;

/// <summary>The heads' stage: the cells of each search's blend, one search after another.</summary>
internal sealed class BlendRound(IReadOnlyList<BlendSearch> searches) : IRound
{
    public IReadOnlyList<Cell> Cells { get; } = [.. searches.SelectMany(search => search.Cells)];

    public void Record(int index, CellResult result)
    {
        var next = 0;
        while (index >= searches[next].Cells.Count)
        {
            index -= searches[next].Cells.Count;
            next++;
        }

        searches[next].Record(index, result);
    }
}
