namespace GridCV.Formats.Options;

/// <summary>
/// A window over frames of a known size. Blocks at the lower and right edges may be smaller than the rest.
/// </summary>
internal sealed record PlacedWindow(FrameSize Source, int Top, int Left, FrameSize Region, FrameSize Bin)
{
    public FrameSize Size { get; } = new(((Region.Rows - 1) / Bin.Rows) + 1, ((Region.Columns - 1) / Bin.Columns) + 1);

    public bool IsWhole => Size == Source;

    /// <summary>Each block becomes the mean of its observed pixels, or NaN when it has none.</summary>
    public void Apply(ReadOnlySpan<double> frame, Span<double> destination)
    {
        for (var row = 0; row < Size.Rows; row++)
        {
            var top = row * Bin.Rows;
            var band = frame[(((Top + top) * Source.Columns) + Left)..];
            var height = Math.Min(Bin.Rows, Region.Rows - top);
            for (var column = 0; column < Size.Columns; column++)
            {
                var left = column * Bin.Columns;
                destination[(row * Size.Columns) + column] = Mean(
                    band[left..], height, Math.Min(Bin.Columns, Region.Columns - left));
            }
        }
    }

    private double Mean(ReadOnlySpan<double> corner, int height, int width)
    {
        var sum = 0.0;
        var count = 0;
        for (var row = 0; row < height; row++)
        {
            foreach (var value in corner.Slice(row * Source.Columns, width))
            {
                if (!double.IsNaN(value))
                {
                    sum += value;
                    count++;
                }
            }
        }

        return double.IsFinite(sum) ? sum / count : double.NaN;
    }
}
