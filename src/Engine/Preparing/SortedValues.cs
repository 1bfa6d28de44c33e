using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Preparing;

/// <summary>
/// Some of an image's values in rising order, so that it does not matter where in the frame a fault lies. They are
/// dense at both ends, since a fault is small, and may be hot or cold. They are measured from the frame's 10% point, in
/// units of the way from there to its 75% point, which takes out the ambient temperature and the load. That point and
/// that unit take the two values' own places.
/// </summary>
internal sealed record SortedValues(int Rows, int Columns) : ImageView(Rows, Columns)
{
    private const int OddsSteps = 32;

    private const double LowShare = 0.1, HighShare = 0.75;

    /// <summary>In a frame that is mostly flat, the unit is this share of the whole range.</summary>
    private const double MinUnit = 0.01;

    /// <summary>The pixels are dealt into buckets of about this many.</summary>
    private const int BucketPixels = 2, MaxBuckets = 1 << 13;

    private static readonly ConditionalWeakTable<Asset, Asset> Cached = [];

    /// <summary>The places that are taken, from the lowest pixel to the highest, evenly spaced in log odds.</summary>
    private int[] Places => field ??=
    [
        .. Enumerable.Range(0, OddsSteps + 1)
            .Select(step => 1 / (1 + Math.Pow(2.0 * Rows * Columns, 1 - (2.0 * step / OddsSteps))))
            .Concat([LowShare, HighShare]).Select(PlaceOf).Distinct().Order(),
    ];

    public override int Size() => Places.Length;

    protected override ConditionalWeakTable<Asset, Asset> Known() => Cached;

    protected override void Reduce(ReadOnlySpan<double> image, Span<double> numbers)
    {
        Select(image, numbers);
        var low = Array.IndexOf(Places, PlaceOf(LowShare));
        var high = Array.IndexOf(Places, PlaceOf(HighShare));
        var origin = numbers[low];
        var unit = Math.Max(numbers[high] - origin, MinUnit * (numbers[^1] - numbers[0]));
        foreach (ref var number in numbers)
        {
            number = unit > 0 ? (number - origin) / unit : 0;
        }

        numbers[high] = unit;
        numbers[low] = origin;
    }

    private int PlaceOf(double share) => (int)(share * Rows * Columns);

    /// <summary>The values at the <see cref="Places"/>, by a bucket sort that skips the buckets without any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Select(ReadOnlySpan<double> image, Span<double> numbers)
    {
        using var scope = Scratch.Open();
        var count = Math.Clamp(image.Length / BucketPixels, 1, MaxBuckets);
        var low = TensorPrimitives.Min(image);
        var perUnit = (count - 1) / (TensorPrimitives.Max(image) - low);
        var buckets = Scratch.Ints(image.Length);
        var sizes = Scratch.Ints(count);
        sizes.Clear();
        for (var i = 0; i < image.Length; i++)
        {
            buckets[i] = Math.Clamp((int)((image[i] - low) * perUnit), 0, count - 1);
            sizes[buckets[i]]++;
        }

        // A bucket that holds no wanted place is emptied, and each place moves down by the pixels that go below it.
        Span<int> places = stackalloc int[Places.Length];
        for (int bucket = 0, next = 0, below = 0, skipped = 0; bucket < count; bucket++)
        {
            var first = next;
            below += sizes[bucket];
            for (; next < Places.Length && Places[next] < below; next++)
            {
                places[next] = Places[next] - skipped;
            }

            skipped += next == first ? sizes[bucket] : 0;
            sizes[bucket] = next == first ? 0 : 1;
        }

        var wanted = Scratch.OrHeap(image.Length + 1, inScratch: true).Span;
        var taken = 0;
        for (var i = 0; i < image.Length; i++)
        {
            wanted[taken] = image[i];
            taken += sizes[buckets[i]];
        }

        wanted[..taken].Sort();
        for (var i = 0; i < numbers.Length; i++)
        {
            numbers[i] = wanted[places[i]];
        }
    }
}
