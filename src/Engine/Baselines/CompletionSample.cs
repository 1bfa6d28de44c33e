using GridCV.Engine.Caching;
using GridCV.Engine.Fitting;
using GridCV.Engine.Packing;

namespace GridCV.Engine.Baselines;

/// <summary>
/// The streams that stand for a large fold when only its spectra and directions are wanted. A completed fold has every
/// frame of every asset, and each of TMac's iterations passes over all of it.
/// </summary>
internal static class CompletionSample
{
    private const long MaxBytes = 48L << 20;
    private const int MinStreams = 32;

    /// <summary>All the streams if they are few enough. Otherwise a sample that is even over their lengths.</summary>
    public static PackedStreams Of(TrainingSet training, BuildContext context, long maxBytes = MaxBytes)
    {
        var all = training.Streams.Layout;
        var streamBytes = (long)all.LastFrame * training.Streams.Pixels * sizeof(double);
        var count = (int)Math.Clamp(maxBytes / streamBytes, MinStreams, int.MaxValue);
        if (count >= all.Count)
        {
            return training.Streams;
        }

        // The stream that ends last comes first, so the sample has the same time axis as the fold.
        int[] byEnd = [.. Enumerable.Range(0, all.Count).OrderByDescending(place => all.FrameNumbers[place].Span[^1])];
        int[] places = [.. Enumerable.Range(0, count).Select(i => byEnd[(long)i * (all.Count - 1) / (count - 1)])];
        var layout = new BatchLayout(Array.ConvertAll(places, place => all.FrameNumbers[place]));
        Asset StreamAt(int index) => training.Prepared(all.Order[places[index]]);
        return training.Compression?.Pack(StreamAt, layout, context)
            ?? StoredStreams.From(StreamAt, layout, training.Rows, training.Columns, context)!;
    }
}
