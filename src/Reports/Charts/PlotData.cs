namespace GridCV.Reports.Charts;

/// <summary>Reduces data to what a picture can hold.</summary>
internal static class PlotData
{
    /// <summary>An evenly spaced sample that includes the first and the last item.</summary>
    public static IReadOnlyList<T> Subsample<T>(IReadOnlyList<T> items, int maxCount)
    {
        if (items.Count <= maxCount)
        {
            return items;
        }

        var kept = new T[maxCount];
        for (var i = 0; i < maxCount; i++)
        {
            kept[i] = items[(int)((long)i * (items.Count - 1) / (maxCount - 1))];
        }

        return kept;
    }

    /// <summary>A function at equal steps over a range, both ends included.</summary>
    public static List<PlotPoint> Curve(double from, double to, int steps, Func<double, double> function)
    {
        var points = new List<PlotPoint>(steps + 1);
        for (var i = 0; i <= steps; i++)
        {
            var at = double.Lerp(from, to, (double)i / steps);
            points.Add(new(at, function(at)));
        }

        return points;
    }
}
