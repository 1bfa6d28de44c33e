using GridCV.Engine.Numerics;

namespace GridCV.Engine.Explaining;

/// <summary>
/// The place in which a later image differs most from an earlier one, beyond what the whole image did.
/// </summary>
/// <param name="Place">The rectangle around it.</param>
/// <param name="Before">The earlier value of the pixel that changed most.</param>
/// <param name="After">Its later value.</param>
/// <param name="Overall">The median change of all pixels, as from the ambient temperature.</param>
internal sealed record ImageChange(Signal Place, double Before, double After, double Overall)
{
    /// <summary>A hand-held camera may shift by this share of the image's shorter side.</summary>
    private const double MaxShift = 0.04;

    /// <summary>
    /// The change must be this many times the median departure of a pixel's change from the overall one. That is about
    /// five standard deviations of noise, which no pixel of an unchanged image reaches.
    /// </summary>
    private const double MinChange = 7.5;

    /// <summary>Null if no place stands out from the noise.</summary>
    public static ImageChange? Between(double[] first, double[] newest, int columns)
    {
        var changes = newest.Zip(first, (after, before) => after - before).Where(double.IsFinite).ToList();
        if (changes.Count == 0)
        {
            return null;
        }

        var overall = Quantiles.Median(changes);
        var noise = Quantiles.Median(changes.Select(change => Math.Abs(change - overall)));

        // A pixel counts only as far as it lies outside the values near it before, so an edge that moved is no change.
        var reach = (int)(MaxShift * Math.Min(columns, first.Length / columns));
        var highest = Nearby(first, columns, reach, double.MaxNumber);
        var lowest = Nearby(first, columns, reach, double.MinNumber);
        var excess = newest.Select((value, at) =>
            Math.Max(0, value - overall - highest[at]) + Math.Min(0, value - overall - lowest[at])).ToArray();
        var peak = Enumerable.Range(0, excess.Length)
            .MaxBy(at => double.IsFinite(excess[at] + first[at]) ? Math.Abs(excess[at]) : 0);
        return Math.Abs(excess[peak]) > Math.Max(MinChange * noise, 1e-9 * Math.Abs(newest[peak]))
            ? new(Around(peak, excess, columns), first[peak], newest[peak], overall)
            : null;
    }

    /// <summary>
    /// The highest or lowest value in a square around each pixel: along the rows, then down the columns.
    /// </summary>
    private static double[] Nearby(double[] image, int columns, int reach, Func<double, double, double> pick)
    {
        double[] Along(double[] values, int stride, int length)
        {
            var picked = (double[])values.Clone();
            for (var at = 0; at < values.Length; at++)
            {
                var place = at / stride % length;
                for (var step = -Math.Min(reach, place); step <= Math.Min(reach, length - 1 - place); step++)
                {
                    picked[at] = pick(picked[at], values[at + (step * stride)]);
                }
            }

            return picked;
        }

        return Along(Along(image, 1, columns), columns, image.Length / columns);
    }

    /// <summary>
    /// The bounds of the pixels that touch the peak and changed at least half as much, by a flood fill.
    /// </summary>
    private static Signal Around(int peak, double[] excess, int columns)
    {
        HashSet<int> inside = [peak];
        for (var open = new Stack<int>(inside); open.TryPop(out var at);)
        {
            int[] neighbours =
                [at - columns, at + columns, at % columns > 0 ? at - 1 : -1, (at + 1) % columns > 0 ? at + 1 : -1];
            foreach (var next in neighbours)
            {
                if (next >= 0 && next < excess.Length && excess[next] / excess[peak] >= 0.5 && inside.Add(next))
                {
                    open.Push(next);
                }
            }
        }

        var top = inside.Min() / columns;
        var left = inside.Min(at => at % columns);
        return new(null, top, (inside.Max() / columns) - top + 1, left, inside.Max(at => at % columns) - left + 1);
    }
}
