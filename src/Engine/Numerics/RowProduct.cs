using System.Runtime.CompilerServices;

namespace GridCV.Engine.Numerics;

/// <summary>Multiplies many short rows by one small matrix, as when a table is whitened or projected.</summary>
internal static class RowProduct
{
    /// <summary>So many rows of the product are held at a time.</summary>
    private const int Block = 128;

    /// <param name="rows">The rows, one after another.</param>
    /// <param name="matrix">It has a row for each value of those.</param>
    /// <param name="results">Receives each row's product.</param>
    /// <param name="stride">The distance between the starts of two products.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply(ReadOnlySpan<double> rows, Factor matrix, Span<double> results, int stride)
    {
        using var scope = Scratch.Open();
        var width = matrix.Size;
        var outputs = matrix.Rank;
        var groups = LaneBuffer.LengthFor(outputs);
        var padded = Scratch.Zeros(width * groups);
        for (var i = 0; i < width; i++)
        {
            matrix.Row(i).CopyTo(padded.Part(i, groups).Flat());
        }

        var products = Scratch.Take(Block * groups).Span;
        var values = products.Flat();
        for (var first = 0; first < rows.Length / width; first += Block)
        {
            var count = Math.Min(Block, (rows.Length / width) - first);
            new Mode(1, count, groups).Expand(padded.Span, rows[(first * width)..], width, products);
            for (var row = 0; row < count; row++)
            {
                var result = results.Slice((first + row) * stride, outputs);
                var product = values.Slice(row * groups * LaneBuffer.Width, outputs);
                for (var i = 0; i < result.Length; i++)
                {
                    result[i] = product[i];
                }
            }
        }
    }
}
