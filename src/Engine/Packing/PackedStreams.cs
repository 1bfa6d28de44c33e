using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Caching;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Packing;

/// <summary>
/// Streams in the form that the kernels read: for each batch, slots x rows x columns of lanes, with zeros for what
/// is missing.
/// </summary>
internal abstract class PackedStreams(BatchLayout layout, int rows, int columns)
{
    /// <summary>Streams that would take more than this are not copied.</summary>
    private const long MaxStoredBytes = 48L << 20;

    /// <summary>Smaller frames are always copied, as gathering them would take longer than the arithmetic.</summary>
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

    /// <summary>Stores the streams with no loss, or if they are large, reads them in place.</summary>
    public static PackedStreams Of(
        IReadOnlyList<Asset> streams, BatchLayout layout, int rows, int columns, BuildContext context)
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

    /// <summary>
    /// Makes a batch quick to read frame by frame, from the streams that it returns. They may be in scratch memory.
    /// </summary>
    public virtual PackedStreams Load(int batch) => this;

    /// <summary>One packed frame, which may be in scratch memory.</summary>
    public abstract ReadOnlySpan<Lanes> Read(int batch, int slot);

    /// <summary>Writes 1 for each observed entry of a packed frame, and 0 for each missing one.</summary>
    public abstract void Mask(int batch, int slot, Span<Lanes> mask);

    public Mode RowMode(int frames) => new(frames, rows, columns);

    public Mode ColumnMode(int frames) => new(frames * rows, columns, 1);

    public Mode ModeOf(FrameAxis axis, int frames) => axis == FrameAxis.Rows ? RowMode(frames) : ColumnMode(frames);

    /// <summary>Reduces every packed frame of a batch by the factor of its rows or of its columns.</summary>
    public abstract void Reduce(int batch, FrameAxis axis, Factor factor, Span<Lanes> result);

    /// <summary>Reduces a batch's frames by the factor of their columns, and then over time.</summary>
    /// <param name="batch">The batch.</param>
    /// <param name="columns">The factor of the columns.</param>
    /// <param name="timeRows">A row of the factor of time for each slot.</param>
    /// <param name="result">Receives time's rank x rows x the columns' rank.</param>
    public void ReduceColumnsAndTime(int batch, Factor columns, ReadOnlySpan<double> timeRows, Span<Lanes> result)
    {
        var mode = new Mode(1, layout.Frames(batch).Length, rows * columns.Rank);
        var rank = timeRows.Length / mode.Size;

        // The factor of a single column changes nothing, so a table needs only one pass.
        if (columns.Values is [1] && TryReduceStored(batch, mode, timeRows, rank, result))
        {
            return;
        }

        using var scope = Scratch.Open();
        var byColumns = Scratch.Take(mode.Length).Span;
        Reduce(batch, FrameAxis.Columns, columns, byColumns);
        mode.Reduce(byColumns, timeRows, rank, result);
    }

    /// <summary>The <see cref="Scatter"/> of the frames along their rows: the sum of X X'.</summary>
    public void RowScatter(ScatterProduct product) => AddFrames(product, RowMode(1));

    /// <summary>The <see cref="Scatter"/> of the frames along their columns: the sum of X' X.</summary>
    public void ColumnScatter(ScatterProduct product) => AddFrames(product, ColumnMode(1));

    /// <summary>The sum of the squares of the values as they are now.</summary>
    public double SumOfSquares() => Enumerable.Range(0, layout.Batches).Sum(SumOfSquares);

    /// <summary>Reduces a batch along any of its modes. False if its frames are not stored in packed form.</summary>
    protected virtual bool TryReduceStored(
        int batch, Mode mode, ReadOnlySpan<double> factor, int rank, Span<Lanes> result) => false;

    /// <summary>Fetches and packs the streams of each batch, in parallel. False if either step fails.</summary>
    protected bool TryPackAll(Func<int, Asset?> streamAt, BuildContext context, Func<int, Asset[], bool> tryPack)
    {
        var sumsOfSquares = new double[layout.Batches];
        var failed = false;
        context.For(layout.Batches, batch =>
        {
            using var scope = Scratch.Open();
            var streams = Volatile.Read(ref failed)
                ? null
                : Array.ConvertAll(layout.StreamsIn(batch).ToArray(), streamAt.Invoke);
            if (streams is not null && Array.TrueForAll(streams, stream => stream is not null)
                && tryPack(batch, streams!))
            {
                sumsOfSquares[batch] = SumOfSquares(batch);
            }
            else
            {
                Volatile.Write(ref failed, true);
            }
        });
        TotalSumOfSquares = sumsOfSquares.Sum();
        return !failed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SumOfSquares(int batch)
    {
        using var batchScope = Scratch.Open();
        var loaded = Load(batch);
        var sum = Lanes.Zero;
        for (var slot = 0; slot < layout.Frames(batch).Length; slot++)
        {
            using var scope = Scratch.Open();
            var values = loaded.Read(batch, slot);
            sum += Vectors.Dot(values, values);
        }

        return Vector512.Sum(sum);
    }

    public static long BytesOf(BatchLayout layout, int pixels) =>
        (long)layout.TotalSlots * pixels * LaneBuffer.LaneBytes;

    private void AddFrames(ScatterProduct product, Mode mode)
    {
        for (var batch = 0; batch < layout.Batches; batch++)
        {
            using var batchScope = Scratch.Open();
            var loaded = Load(batch);
            for (var slot = 0; slot < layout.Frames(batch).Length; slot++)
            {
                using var scope = Scratch.Open();
                product.Add(loaded.Read(batch, slot), mode);
            }
        }
    }
}
