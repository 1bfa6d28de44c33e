using System.Runtime.CompilerServices;
using GridCV.Engine.Caching;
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
    private const long MinCacheBytes = 12L << 20;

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

    public override Asset Apply(Asset stream, int count, bool inScratch) => Known().TryGetValue(stream, out var known)
        ? known.FirstFrames(count)
        : Transform(stream.FirstFrames(count), inScratch);

    /// <summary>
    /// A view does not depend on the fold, so it is cached for as long as the streams are in memory. Of a large fleet
    /// of small images only the first assets are, since the view would be a large part of the data.
    /// </summary>
    public void Cache(Dataset dataset, BuildContext context)
    {
        var room = Math.Max(MinCacheBytes, dataset.Bytes / 32) / (Size() * sizeof(double));
        Asset[] assets = [.. dataset.Assets.TakeWhile(asset => (room -= asset.FrameCount) >= 0)];
        context.Map(assets, asset => Known().GetValue(asset, stream => Transform(stream, inScratch: false)));
    }

    protected abstract ConditionalWeakTable<Asset, Asset> Known();

    /// <summary>Writes the numbers of an image that has no holes.</summary>
    protected abstract void Reduce(ReadOnlySpan<double> image, Span<double> numbers);

    private Asset Transform(Asset stream, bool inScratch)
    {
        var size = Size();
        var values = Scratch.OrHeap(stream.FrameCount * size, inScratch);
        using var scope = Scratch.Open();
        Span<double> filled = default;
        for (var position = 0; position < stream.FrameCount; position++)
        {
            var image = stream.Frame(position);
            var numbers = values.Span.Slice(position * size, size);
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
