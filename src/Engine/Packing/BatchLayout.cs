using GridCV.Engine.Numerics;

namespace GridCV.Engine.Packing;

/// <summary>
/// Arranges streams in batches of eight, one in each lane of a vector. A batch has a slot, which holds one
/// <see cref="PackedFrame"/>, for each frame number that any of its streams observed. Streams with similar gaps are
/// batched together, since a gap that all eight share needs no slot.
/// </summary>
internal sealed class BatchLayout
{
    private readonly int[] _firstSlot;
    private readonly int[] _frames;
    private readonly int[] _positions;
    private readonly LaneBuffer _observed;

    public BatchLayout(IReadOnlyList<Asset> streams)
        : this([.. streams.Select(stream => stream.FrameNumbers)])
    {
    }

    /// <param name="frameNumbers">The observed frame numbers of each stream.</param>
    public BatchLayout(ReadOnlyMemory<int>[] frameNumbers)
        : this(OrderByGaps(frameNumbers), stream => frameNumbers[stream])
    {
    }

    private BatchLayout(int[] order, Func<int, ReadOnlyMemory<int>> framesOf)
    {
        Order = order;
        FrameNumbers = Array.ConvertAll(order, stream => framesOf(stream));
        FirstFrames = Array.ConvertAll(FrameNumbers, numbers => numbers.Span[0]);
        _firstSlot = new int[Batches + 1];
        var frames = new List<int>();
        var positions = new List<int>();
        for (var batch = 0; batch < Batches; batch++)
        {
            Merge(FrameNumbers.AsSpan(batch * LaneBuffer.Width, StreamsIn(batch).Length), frames, positions);
            _firstSlot[batch + 1] = frames.Count;
            MaxSlots = Math.Max(MaxSlots, frames.Count - _firstSlot[batch]);
            LastFrame = Math.Max(LastFrame, frames[^1]);
        }

        _frames = [.. frames];
        _positions = [.. positions];
        _observed = new LaneBuffer(frames.Count);
        var observed = _observed.Values;
        for (var i = 0; i < observed.Length; i++)
        {
            observed[i] = _positions[i] < 0 ? 0 : 1;
        }
    }

    /// <summary>Which of the given streams is at each place. Place p is lane p % 8 of batch p / 8.</summary>
    public int[] Order { get; }

    /// <summary>The observed frames of the stream at each place.</summary>
    public ReadOnlyMemory<int>[] FrameNumbers { get; }

    /// <summary>The first observed frame of the stream at each place.</summary>
    public int[] FirstFrames { get; }

    public int Count => Order.Length;

    public int Batches => LaneBuffer.LengthFor(Count);

    /// <summary>The slots of all batches together.</summary>
    public int TotalSlots => _frames.Length;

    /// <summary>The slots of the longest batch.</summary>
    public int MaxSlots { get; }

    public int LastFrame { get; }

    /// <summary>The frame numbers that any stream observed, lowest first.</summary>
    public int[] UsedFrames => field ??= [.. _frames.Distinct().Order()];

    public int FirstSlot(int batch) => _firstSlot[batch];

    /// <summary>A batch's part of <see cref="Order"/>.</summary>
    public ReadOnlySpan<int> StreamsIn(int batch) =>
        Order.AsSpan((batch * LaneBuffer.Width)..Math.Min(Count, (batch + 1) * LaneBuffer.Width));

    /// <summary>For each lane of a slot, the position of the frame in that lane's stream, or -1.</summary>
    public ReadOnlySpan<int> Positions(int batch, int slot) =>
        _positions.AsSpan((_firstSlot[batch] + slot) * LaneBuffer.Width, LaneBuffer.Width);

    /// <summary>The frame number of each of a batch's slots.</summary>
    public ReadOnlySpan<int> Frames(int batch) => _frames.AsSpan(_firstSlot[batch].._firstSlot[batch + 1]);

    /// <summary>For each of a batch's slots, 1 in the lanes that observed the frame.</summary>
    public Span<Lanes> Observed(int batch) => _observed.Span[_firstSlot[batch].._firstSlot[batch + 1]];

    /// <summary>How many frames each stream has, in the order in which the streams were given.</summary>
    public int[] FrameCounts()
    {
        var counts = new int[Count];
        for (var place = 0; place < Count; place++)
        {
            counts[Order[place]] = FrameNumbers[place].Length;
        }

        return counts;
    }

    /// <summary>The same streams in the same places, with every frame up to a number.</summary>
    public BatchLayout WithoutGaps(int lastFrame)
    {
        int[] all = [.. Enumerable.Range(1, lastFrame)];
        return new BatchLayout(Order, _ => all);
    }

    /// <summary>Longest first, then by frame numbers, which brings streams with equal gaps together.</summary>
    private static int[] OrderByGaps(ReadOnlyMemory<int>[] streams)
    {
        var order = Enumerable.Range(0, streams.Length).ToArray();
        Array.Sort(order, (i, j) =>
        {
            var byLength = streams[j].Span[^1] - streams[i].Span[^1];
            var comparison = byLength != 0 ? byLength : streams[i].Span.SequenceCompareTo(streams[j].Span);
            return comparison != 0 ? comparison : i - j;
        });
        return order;
    }

    /// <summary>An eight-way merge: adds a slot for each frame number of a batch's streams, lowest first.</summary>
    private static void Merge(ReadOnlySpan<ReadOnlyMemory<int>> streams, List<int> frames, List<int> positions)
    {
        Span<int> next = stackalloc int[LaneBuffer.Width], heads = stackalloc int[LaneBuffer.Width];
        next.Clear();
        while (true)
        {
            var lowest = int.MaxValue;
            for (var lane = 0; lane < heads.Length; lane++)
            {
                var hasMore = lane < streams.Length && next[lane] < streams[lane].Length;
                heads[lane] = hasMore ? streams[lane].Span[next[lane]] : int.MaxValue;
                lowest = Math.Min(lowest, heads[lane]);
            }

            if (lowest == int.MaxValue)
            {
                return;
            }

            frames.Add(lowest);
            for (var lane = 0; lane < heads.Length; lane++)
            {
                positions.Add(heads[lane] == lowest ? next[lane]++ : -1);
            }
        }
    }
}
