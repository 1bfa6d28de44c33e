using GridCV.Engine.Numerics;

namespace GridCV.Engine.Selection;

/// <summary>
/// Picks the points of a grid that are near its default, which has the first value of every axis. Few settings matter
/// on any one fleet, and a change to the others tends to do harm, so points that change everything would be wasted. A
/// point is the position of a value on each axis.
/// </summary>
internal static class NearDefaults
{
    /// <summary>Every point of a grid, with the last axis changing fastest.</summary>
    public static IEnumerable<int[]> All(IEnumerable<int> sizes) => sizes.Aggregate(
        (IEnumerable<int[]>)[[]],
        (points, size) => from point in points from value in Enumerable.Range(0, size) select (int[])[.. point, value]);

    /// <summary>The default, the points that differ from it on one axis, and in a random order those on two.</summary>
    /// <param name="sizes">The number of values on each axis.</param>
    public static IEnumerable<int[]> Of(int[] sizes)
    {
        IEnumerable<int[]> Changes(int[] point, int firstAxis) =>
            from axis in Enumerable.Range(firstAxis, sizes.Length - firstAxis)
            from value in Enumerable.Range(1, sizes[axis] - 1)
            select (int[])[.. point[..axis], value, .. point[(axis + 1)..]];

        var origin = new int[sizes.Length];
        int[][] pairs =
            [.. Changes(origin, 0).SelectMany(point => Changes(point, 1 + Array.FindIndex(point, value => value > 0)))];
        new SeededRandom(0).Shuffle(pairs);
        return [origin, .. Changes(origin, 0), .. pairs];
    }
}
