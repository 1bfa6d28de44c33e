namespace GridCV.Engine.Explaining;

/// <summary>A part of the frame that can be watched on its own: a table's channel, or a region of an image.</summary>
/// <param name="Channel">The channel's name; null for a region.</param>
/// <param name="Row">The first row, from 0.</param>
/// <param name="Rows">The number of rows.</param>
/// <param name="Column">The first column, from 0.</param>
/// <param name="Columns">The number of columns.</param>
internal sealed record Signal(string? Channel, int Row, int Rows, int Column, int Columns)
{
    private const int RegionsAcrossImage = 5;
    private const int RegionsAlongLine = 16;

    /// <summary>Every channel; or a grid of regions that covers the frame, row by row.</summary>
    public static List<Signal> In(Dataset dataset)
    {
        if (dataset.Channels is { } channels)
        {
            return [.. channels.Select((name, row) => new Signal(name, row, 1, 0, 1))];
        }

        var parts = Math.Min(dataset.Rows, dataset.Columns) == 1 ? RegionsAlongLine : RegionsAcrossImage;
        return [.. from rows in Split(dataset.Rows, parts)
                   from columns in Split(dataset.Columns, parts)
                   select new Signal(null, rows.Start, rows.Length, columns.Start, columns.Length)];
    }

    /// <summary>
    /// The same signal in other data, whose channels may be in another order. Null if it is not there.
    /// </summary>
    public Signal? Locate(Dataset dataset)
    {
        var row = Channel is null ? Row : RowOf(Channel, Row, dataset);
        return row >= 0 && row + Rows <= dataset.Rows && Column + Columns <= dataset.Columns
            ? this with { Row = row }
            : null;
    }

    /// <summary>A channel's row in other data, or -1. In data without names it keeps the row that it had.</summary>
    public static int RowOf(string channel, int row, Dataset dataset)
    {
        if (dataset.Channels?.ToList() is not { } names)
        {
            return row < dataset.Rows ? row : -1;
        }

        return names.Contains(channel)
            ? names.IndexOf(channel)
            : names.FindIndex(name => name.Equals(channel, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>
    /// The mean of the signal over the newest of an asset's first frames. NaN if all of it is missing.
    /// </summary>
    /// <param name="asset">The asset.</param>
    /// <param name="count">How many of its observed frames have arrived.</param>
    /// <param name="window">How many of those are averaged, at most.</param>
    /// <param name="frameColumns">The columns of a whole frame.</param>
    public double Level(Asset asset, int count, int window, int frameColumns)
    {
        var sum = 0.0;
        var values = 0;
        for (var position = Math.Max(0, count - window); position < count; position++)
        {
            var frame = asset.Frame(position);
            for (var row = Row; row < Row + Rows; row++)
            {
                foreach (var value in frame.Slice((row * frameColumns) + Column, Columns))
                {
                    if (double.IsFinite(value))
                    {
                        sum += value;
                        values++;
                    }
                }
            }
        }

        return double.IsFinite(sum) ? sum / values : double.NaN;
    }

    private static IEnumerable<(int Start, int Length)> Split(int length, int maxParts)
    {
        var parts = Math.Min(length, maxParts);
        return Enumerable.Range(0, parts).Select(i => (Edge(i), Edge(i + 1) - Edge(i)));

        int Edge(int i) => (int)((long)i * length / parts);
    }
}
