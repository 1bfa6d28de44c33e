namespace GridCV.Engine.Selection;

/// <summary>
/// Picks the points of a grid that are near two of its corners: the first value of every axis, and the last. Few
/// settings matter on any one fleet, and a head lists its values from the most flexible to the most cautious, so mixed
/// points far from both would be wasted. A point is the position of a value on each axis.
/// </summary>
internal static class CornerDesign
{
    /// <summary>Every point of a grid, with the last axis changing fastest.</summary>
    public static IEnumerable<int[]> All(IEnumerable<int> sizes) => sizes.Aggregate(
        (IEnumerable<int[]>)[[]],
        (points, size) => from point in points from value in Enumerable.Range(0, size) select (int[])[.. point, value]);

    /// <summary>The two corners, or one if they are the same.</summary>
    /// <param name="sizes">The number of values on each axis.</param>
    public static int[][] Corners(int[] sizes) =>
        [.. Distinct([new int[sizes.Length], Array.ConvertAll(sizes, size => size - 1)])];

    /// <summary>The points that differ from a corner on one axis.</summary>
    public static IEnumerable<int[]> NearCorners(int[] sizes)
    {
        var corners = Corners(sizes);
        var changes =
            from point in corners
            from axis in Enumerable.Range(0, sizes.Length)
            from value in Enumerable.Range(0, sizes[axis])
            select (int[])[.. point[..axis], value, .. point[(axis + 1)..]];
        return Distinct([.. corners, .. changes]).Skip(corners.Length);
    }

    private static IEnumerable<int[]> Distinct(IEnumerable<int[]> points) =>
        points.DistinctBy(point => string.Join(' ', point));
}
