using System.Buffers;
using System.Numerics.Tensors;

namespace GridCV.Formats.Options;

/// <summary>
/// A window over frames of a known size. Blocks at the lower and right edges may be smaller than the rest.
/// </summary>
internal sealed record PlacedWindow(FrameSize Source, int Top, int Left, FrameSize Region, FrameSize Bin)
{
    public FrameSize Size { get; } = new(((Region.Rows - 1) / Bin.Rows) + 1, ((Region.Columns - 1) / Bin.Columns) + 1);

    public bool IsWhole => Size == Source;

    /// <summary>True when a block becomes its highest value, so that a hot spot keeps its temperature.</summary>
    public bool KeepsPeaks { get; init; }

    /// <summary>Each block becomes the mean or the peak of its observed pixels, or NaN when it has none.</summary>
    public void Apply(ReadOnlySpan<double> frame, Span<double> destination)
    {
        for (var row = 0; row < Size.Rows; row++)
        {
            var top = row * Bin.Rows;
            var band = frame[(((Top + top) * Source.Columns) + Left)..];
            var height = Math.Min(Bin.Rows, Region.Rows - top);
            if (KeepsPeaks)
            {
                Peaks(band, height, destination.Slice(row * Size.Columns, Size.Columns));
                continue;
            }

            for (var column = 0; column < Size.Columns; column++)
            {
                var left = column * Bin.Columns;
                destination[(row * Size.Columns) + column] = Mean(
                    band[left..], height, Math.Min(Bin.Columns, Region.Columns - left));
            }
        }
    }

    /// <summary>Takes the highest value of each column of the band, and then of each block of those.</summary>
    private void Peaks(ReadOnlySpan<double> band, int height, Span<double> destination)
    {
        var rented = ArrayPool<double>.Shared.Rent(Region.Columns);
        var highest = rented.AsSpan(0, Region.Columns);
        highest.Fill(double.NegativeInfinity);
        for (var row = 0; row < height; row++)
        {
            TensorPrimitives.MaxNumber(highest, band.Slice(row * Source.Columns, highest.Length), highest);
        }

        for (var column = 0; column < destination.Length; column++)
        {
            var peak = double.NegativeInfinity;
            var end = Math.Min(highest.Length, (column + 1) * Bin.Columns);
            for (var at = column * Bin.Columns; at < end; at++)
            {
                peak = double.MaxNative(peak, rented[at]);
            }

            destination[column] = double.IsFinite(peak) ? peak : double.NaN;
        }

        ArrayPool<double>.Shared.Return(rented);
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
