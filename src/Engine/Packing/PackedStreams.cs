using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GridCV.Engine;

/// <summary>The two axes of a frame.</summary>
internal enum FrameAxis
{
    Rows,
    Columns,
}

/// <summary>
/// Streams in the form that the kernels read: for each batch, packed frames x rows x columns of lanes, with zeros for what is missing.
/// </summary>
internal abstract class PackedStreams(BatchLayout layout, int rows, int columns)
{
    /// <summary>Streams that would take more than this are not copied.</summary>
    private const long MaxStoredBytes = 48L << 20;

    /// <summary>Smaller frames are copied all the same, as finding each would take longer than working on it.</summary>
    private const int MinBorrowedPixels = 64;

    public BatchLayout Layout => layout;

    public int Rows => rows;

    public int Columns => columns;

    public int Pixels => rows * columns;

    /// <summary>Whether single entries are missing.</summary>
    public bool HasHoles { get; protected set; }

    /// <summary>The sum of the squares of the values that were packed.</summary>
    public double TotalSumOfSquares { get; protected set; }

    /// <summary>What the packed frames take, or would if they were stored.</summary>
    public virtual long Bytes => BytesOf(layout, Pixels);

    /// <summary>Stores the streams with no loss, or if they are large, reads them where they lie.</summary>
    public static PackedStreams Of(IReadOnlyList<Asset> streams, BatchLayout layout, int rows, int columns, BuildContext context)
    {
        var bytes = BytesOf(layout, rows * columns);
        var limit = rows * columns < MinBorrowedPixels ? long.MaxValue : MaxStoredBytes;
        if (bytes / 2 <= limit && streams.All(SingleStreams.HoldExactly)
            && SingleStreams.From(i => streams[i], layout, rows, columns, context) is { } singles)
        {
            return singles;
        }

        return bytes <= limit
            ? new StoredStreams(streams, layout, rows, columns, context)
            : new BorrowedStreams(streams, layout, rows, columns);
    }

    /// <summary>One packed frame, which may be in scratch memory.</summary>
    public abstract ReadOnlySpan<Lanes> Read(int batch, int slot);

    /// <summary>Writes 1 for each observed entry of a packed frame, and 0 for each missing one.</summary>
    public abstract void Mask(int batch, int slot, Span<Lanes> mask);

    public Mode RowMode(int frames) => new(frames, rows, columns);

    public Mode ColumnMode(int frames) => new(frames * rows, columns, 1);

    public Mode ModeOf(FrameAxis axis, int frames) => axis == FrameAxis.Rows ? RowMode(frames) : ColumnMode(frames);

    /// <summary>Reduces every packed frame of a batch by the factor of its rows or of its columns.</summary>
    public abstract void Reduce(int batch, FrameAxis axis, Factor factor, Span<Lanes> result);

    /// <summary>The scatter of the frames' rows.</summary>
    public void RowScatter(Factor basis, Span<Lanes> sums) => AddScatter(RowMode(1), basis, sums);

    /// <summary>The scatter of the frames' columns.</summary>
    public void ColumnScatter(Factor basis, Span<Lanes> sums) => AddScatter(ColumnMode(1), basis, sums);

    /// <summary>The sum of the squares of the values as they are now.</summary>
    public double SumOfSquares() => Enumerable.Range(0, layout.Batches).Sum(SumOfSquares);

    /// <summary>Makes the streams of each batch and has them packed. False when either step fails for any batch.</summary>
    protected bool Fill(Func<int, Asset?> make, BuildContext context, Func<int, Asset[], bool> tryPack)
    {
        var (energies, failed) = (new double[layout.Batches], false);
        context.For(layout.Batches, batch =>
        {
            using var scope = Scratch.Open();
            var streams = Volatile.Read(ref failed) ? null : Array.ConvertAll(layout.StreamsIn(batch).ToArray(), make.Invoke);
            if (streams is not null && Array.TrueForAll(streams, stream => stream is not null) && tryPack(batch, streams!))
            {
                energies[batch] = SumOfSquares(batch);
            }
            else
            {
                Volatile.Write(ref failed, true);
            }
        });
        TotalSumOfSquares = energies.Sum();
        return !failed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SumOfSquares(int batch)
    {
        var sum = Lanes.Zero;
        for (var slot = 0; slot < layout.Frames(batch).Length; slot++)
        {
            using var scope = Scratch.Open();
            var values = Read(batch, slot);
            sum += Vectors.Dot(values, values);
        }

        return Vector512.Sum(sum);
    }

    private static long BytesOf(BatchLayout layout, int pixels) => (long)layout.TotalSlots * pixels * LaneBuffer.LaneBytes;

    private void AddScatter(Mode frame, Factor basis, Span<Lanes> sums)
    {
        var whole = basis.IsIdentity();
        for (var batch = 0; batch < layout.Batches; batch++)
        {
            for (var slot = 0; slot < layout.Frames(batch).Length; slot++)
            {
                using var scope = Scratch.Open();
                var values = Read(batch, slot);
                if (whole)
                {
                    frame.Cross(values, values, frame.Size, sums);
                }
                else
                {
                    frame.AddScatterTimes(values, basis.Values, basis.Rank, sums);
                }
            }
        }
    }
}
