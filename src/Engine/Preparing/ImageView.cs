using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;

namespace GridCV.Engine.Preparing;

/// <summary>
/// Turns each image into one column of numbers, which is then prepared as a table is. It learns nothing, and missing
/// pixels are filled from their neighbours.
/// </summary>
/// <param name="Rows">The rows of an image.</param>
/// <param name="Columns">Its columns.</param>
internal abstract record ImageView(int Rows, int Columns) : PreparationStep
{
    /// <summary>Null for a view that takes the frames as they are.</summary>
    public static ImageView? For(View view, int rows, int columns) => view switch
    {
        View.Whitened => new CosineTerms(rows, columns),
        View.Sorted => new SortedValues(rows, columns),
        _ => null,
    };

    /// <summary>The numbers that an image becomes.</summary>
    public abstract int Size();

    public override bool Fits(int rows, int columns) => rows == Rows && columns == Columns;

    public override (int Rows, int Columns) ShapeOf(int rows, int columns) => (Size(), 1);

    public override Asset Apply(Asset stream, int count, bool inScratch) =>
        Known().GetValue(stream, Transform).FirstFrames(count);

    /// <summary>A view does not depend on the fold, so it is cached for as long as the stream is in memory.</summary>
    protected abstract ConditionalWeakTable<Asset, Asset> Known();

    /// <summary>Writes the numbers of an image that has no holes.</summary>
    protected abstract void Reduce(ReadOnlySpan<double> image, Span<double> numbers);

    private Asset Transform(Asset stream)
    {
        using var scope = Scratch.Open();
        var size = Size();
        var values = new double[stream.FrameCount * size];
        Span<double> filled = default;
        for (var position = 0; position < stream.FrameCount; position++)
        {
            var image = stream.Frame(position);
            var numbers = values.AsSpan(position * size, size);
            if (!Holes.In(image))
            {
                Reduce(image, numbers);
                continue;
            }

            filled = filled.IsEmpty ? Scratch.Doubles(image.Length) : filled;
            image.CopyTo(filled);
            if (Holes.TryFill(filled, Columns))
            {
                Reduce(filled, numbers);
            }
            else
            {
                numbers.Fill(double.NaN);
            }
        }

        return stream.WithFrames(stream.FrameNumbers, values);
    }
}
