using GridCV.Engine.Numerics;

namespace GridCV.Engine.Selection;

/// <summary>
/// Picks a few points of a grid so that the values of any two axes meet about equally often, as in pairwise testing. A
/// point is the position of a value on each axis.
/// </summary>
internal static class CoveringDesign
{
    /// <summary>Of a larger grid, the points are picked from a random sample of this size.</summary>
    private const int MaxPool = 4096;

    /// <summary>Every point of a grid, with the last axis changing fastest.</summary>
    public static IEnumerable<int[]> All(IEnumerable<int> sizes) => sizes.Aggregate(
        (IEnumerable<int[]>)[[]],
        (points, size) => from point in points from value in Enumerable.Range(0, size) select (int[])[.. point, value]);

    /// <summary>The first point has the first value of every axis. Each further one repeats the fewest pairs.</summary>
    /// <param name="sizes">The number of values on each axis.</param>
    /// <param name="count">The most points.</param>
    public static List<int[]> Of(int[] sizes, int count)
    {
        var pool = All(sizes).Take(MaxPool + 1).ToList();
        if (pool.Count > MaxPool)
        {
            var random = new SeededRandom(0);
            pool = [.. pool.Select((point, i) => i == 0 ? point : Array.ConvertAll(sizes, random.Next))
                .DistinctBy(point => string.Join(' ', point))];
        }

        var picked = new List<int[]>();
        while (picked.Count < count && pool.Count > 0)
        {
            picked.Add(pool.MinBy(point => picked.Sum(other => SharedPairs(point, other)))!);
            pool.Remove(picked[^1]);
        }

        return picked;

        // A shared value counts as a pair too, so that every value is tried early.
        int SharedPairs(int[] point, int[] other)
        {
            var shared =
                Enumerable.Range(0, sizes.Length).Sum(axis => point[axis] == other[axis] ? sizes[axis] - 1 : 0);
            return shared * (shared + 1) / 2;
        }
    }
}
