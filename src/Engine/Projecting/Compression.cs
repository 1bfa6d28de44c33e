using System.Runtime.Intrinsics;

namespace GridCV.Engine;

/// <summary>
/// Projects every frame onto the leading directions of its rows and columns, once for a fold, so that a cell's cost does not
/// depend on the image size. It is an approximation: it checks itself, and keeps more directions or stands aside when it must.
/// </summary>
internal sealed class Compression
{
    /// <summary>The directions kept, for each one that a fit may use.</summary>
    private const int Headroom = 3;

    /// <summary>The directions are learned from evenly spaced frames that hold about this many values.</summary>
    private const int SampleValues = 1 << 21;
    private const int MinSampleFrames = 32;
    private const int MaxSampleFrames = 1024;

    /// <summary>Fewer training values than this are fitted exactly: compressing them would save little time.</summary>
    private const int MinValues = 1 << 18;

    /// <summary>The most that the excluded directions could take off a fit's squared error, as a share of that error.</summary>
    private const double Tolerance = 0.01;

    /// <summary>Rounding to single precision adds at most about this share of a value's square as noise.</summary>
    private const double Rounding = 1.2e-15;

    private readonly FrameProjector _projector;
    private bool _inSingles;

    private Compression(Factor rows, Factor columns) =>
        (Rows, Columns, _projector) = (rows, columns, new FrameProjector(rows, columns));

    public Factor Rows { get; }

    public Factor Columns { get; }

    /// <summary>Null when the data is small already, has holes that cannot be patched, or does not compress safely.</summary>
    /// <param name="make">Makes a prepared training stream, perhaps in scratch memory.</param>
    /// <param name="layout">The layout of those streams.</param>
    /// <param name="rows">The rows of a frame.</param>
    /// <param name="columns">The columns of a frame.</param>
    /// <param name="rank">The highest P1 or P2 that will be fitted.</param>
    public static Compression? Learn(Func<int, Asset> make, BatchLayout layout, int rows, int columns, int rank)
    {
        using var scope = Scratch.Open();
        var counts = new int[layout.Count];
        for (var place = 0; place < counts.Length; place++)
        {
            counts[layout.Order[place]] = layout.FrameNumbers[place].Length;
        }

        if ((long)counts.Sum() * rows * columns < MinValues || !IsWorthCompressing(Math.Max(rows, columns), Headroom * rank)
            || Sample(make, counts, rows, columns) is not { } sample)
        {
            return null;
        }

        for (var kept = Headroom * rank; IsWorthCompressing(Math.Max(rows, columns), kept); kept *= 2)
        {
            Factor Directions(Scatter scatter, int size) =>
                IsWorthCompressing(size, kept) ? Spectrum.Of(scatter, size, kept).Directions : Factor.Identity(size);
            var compression = new Compression(Directions(sample.RowScatter, rows), Directions(sample.ColumnScatter, columns));
            if (compression.IsAccurate(sample, rank))
            {
                compression._inSingles = compression.AllowsSinglePrecision(sample);
                return compression;
            }
        }

        return null;
    }

    /// <summary>Null when a frame has holes that cannot be patched.</summary>
    public Asset? Apply(Asset stream)
    {
        using var scope = Scratch.Open();
        var width = _projector.Width;
        var values = new double[stream.FrameCount * width];
        var patched = Scratch.Take(LaneBuffer.LengthFor(Rows.Size * Columns.Size)).Values[..(Rows.Size * Columns.Size)];
        for (var position = 0; position < stream.FrameCount; position++)
        {
            var projected = values.AsSpan(position * width, width);
            _projector.Project(stream.Frame(position), projected);

            // A hole anywhere in the frame spreads to every projected value.
            if (double.IsNaN(projected[0]))
            {
                if (!Holes.TryPatch(stream.Frame(position), Columns.Size, patched))
                {
                    return null;
                }

                _projector.Project(patched, projected);
            }
        }

        return stream.WithFrames(stream.FrameNumbers, values);
    }

    /// <summary>Compresses and packs streams as they are made. Null when one of them cannot be compressed.</summary>
    public PackedStreams? Pack(Func<int, Asset> make, BatchLayout layout, BuildContext context)
    {
        Asset? Compressed(int stream)
        {
            using var scope = Scratch.Open();
            return Apply(make(stream));
        }

        return _inSingles
            ? SingleStreams.From(Compressed, layout, Rows.Rank, Columns.Rank, context)
            : StoredStreams.From(Compressed, layout, Rows.Rank, Columns.Rank, context);
    }

    /// <summary>A basis of the compressed frames, as a basis of the original ones.</summary>
    public Basis Expand(Basis basis) => basis with { Rows = Rows.Times(basis.Rows), Columns = Columns.Times(basis.Columns) };

    private static bool IsWorthCompressing(int size, int kept) => 3 * size > 4 * kept;

    /// <summary>Evenly spaced frames, each packed as a stream of its own.</summary>
    private static StoredStreams? Sample(Func<int, Asset> make, int[] counts, int rows, int columns)
    {
        var share = Math.Clamp(SampleValues / (rows * columns), MinSampleFrames, MaxSampleFrames) / (double)counts.Sum();
        var (sample, credit) = (new List<Asset>(), 1.0);
        int[] first = [1];
        for (var index = 0; index < counts.Length; index++)
        {
            using var scope = Scratch.Open();
            Asset? stream = null;
            for (var position = 0; position < counts[index]; position++, credit += share)
            {
                if (credit < 1)
                {
                    continue;
                }

                credit--;
                var frame = (stream ??= make(index)).Frame(position);
                var copy = frame.ToArray();
                if (Holes.In(frame) && !Holes.TryPatch(frame, columns, copy))
                {
                    return null;
                }

                sample.Add(new Asset("", first, copy));
            }
        }

        return new StoredStreams(sample, new BatchLayout(sample), rows, columns, new BuildContext(Scratch.Take));
    }

    /// <summary>
    /// At the lowest and highest ranks of the other side, compares what the best directions of each side capture of the sample
    /// when they are free with what they capture when confined to the kept directions.
    /// </summary>
    private bool IsAccurate(StoredStreams sample, int rank)
    {
        foreach (var otherRank in (ReadOnlySpan<int>)[1, rank])
        {
            var (rows, columns) =
                (Rows.Leading(Math.Min(otherRank, Rows.Rank)), Columns.Leading(Math.Min(otherRank, Columns.Rank)));
            if (!Suffices(Rows, rank, sample, sample.ColumnMode(1), columns, new Mode(1, sample.Rows, columns.Rank))
                || !Suffices(Columns, rank, sample, sample.RowMode(1), rows, new Mode(rows.Rank, sample.Columns, 1)))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Whether single precision would be lost in the data's own noise, even if one compressed entry held all of a frame's energy,
    /// as it does under a huge offset. The noise of one entry is judged from those that compression leaves out.
    /// </summary>
    private bool AllowsSinglePrecision(StoredStreams sample)
    {
        using var scope = Scratch.Open();
        var kept = Projection.Of(sample, new Basis(Rows, Columns, new Factor(0, 1))).All.Span;
        var noise = (sample.TotalSumOfSquares - Vector512.Sum(Vectors.Dot(kept, kept))) / (sample.Pixels - _projector.Width);
        return Rounding * sample.TotalSumOfSquares <= Tolerance * noise;
    }

    private static bool Suffices(Factor kept, int rank, StoredStreams sample, Mode otherAxis, Factor other, Mode half)
    {
        // A side that is kept whole loses nothing; one whose other side is kept whole has its best directions already.
        if (kept.Rank == kept.Size || other.Rank == other.Size)
        {
            return true;
        }

        using var scope = Scratch.Open();
        var batches = sample.Layout.Batches;
        var (free, confined) = (Scratch.Take(batches * half.Length), Scratch.Take(batches * half.Resized(kept.Rank).Length));
        for (var batch = 0; batch < batches; batch++)
        {
            otherAxis.Reduce<double>(sample.Values(batch), other.Values, other.Rank, free.Part(batch, half.Length));
        }

        var all = half.Stacked(batches);
        all.Reduce<double>(free.Span, kept.Values, kept.Rank, confined.Span);
        double Captured(Mode mode, LaneBuffer x) => Spectrum.Of(x, mode, rank).Eigenvalues.Sum();
        var captured = Captured(all.Resized(kept.Rank), confined);
        return Captured(all, free) - captured <= (Tolerance * (sample.TotalSumOfSquares - captured)) + (1e-13 * sample.TotalSumOfSquares);
    }
}
