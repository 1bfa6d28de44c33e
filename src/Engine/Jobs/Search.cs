using GridCV.Engine.Cells;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Jobs;

/// <summary>
/// One cross-validated search for a model: the grid, and then the heads on its best factors. A sweep is one search. A
/// study has two for each outer fold, the method's and a baseline's.
/// </summary>
/// <param name="grid">The early rounds.</param>
/// <param name="headsAfter">Plans the later rounds once those are over. Null when there are none.</param>
internal sealed class Search(GridSearch grid, Func<GridSearch, HeadSearch>? headsAfter)
{
    public GridSearch Grid => grid;

    /// <summary>Null until the grid is over, and in a search that has no heads.</summary>
    public HeadSearch? Heads { get; private set; }

    /// <exception cref="FitException">Every candidate of the method failed.</exception>
    public IEnumerable<Round> Run()
    {
        foreach (var round in grid.Run())
        {
            yield return round;
        }

        if (grid is { Method: Method.Supervised, Winner: null })
        {
            throw new FitException(grid.Failure);
        }

        Heads = headsAfter?.Invoke(grid);
        foreach (var round in Heads?.Run() ?? [])
        {
            yield return round;
        }
    }
}
