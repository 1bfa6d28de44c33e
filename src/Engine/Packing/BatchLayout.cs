namespace GridCV.Engine;

/// <summary>
/// Deals streams into batches of eight, one in each lane. A batch keeps a packed frame for each frame number that any of its streams
/// observed, so streams with like gaps are put together and the gaps that they share cost nothing.
/// </summary>
internal sealed class BatchLayout
{
    private readonly int[] _firstSlot;
    private readonly int[] _frames;
    private readonly int[] _positions;
    private readonly LaneBuffer _seen;

    public BatchLayout(IReadOnlyList<Asset> streams)
        : this([.. streams.Select(stream => stream.FrameNumbers)])
    {
    }

    /// <param name="frameNumbers">Those of each stream.</param>
    public BatchLayout(ReadOnlyMemory<int>[] frameNumbers)
        : this(ByGaps(frameNumbers), stream => frameNumbers[stream])
    {
    }

    private BatchLayout(int[] order, Func<int, ReadOnlyMemory<int>> framesOf)
    {
        Order = order;
        FrameNumbers = Array.ConvertAll(order, stream => framesOf(stream));
        FirstFrames = Array.ConvertAll(FrameNumbers, numbers => numbers.Span[0]);
        _firstSlot = new int[Batches + 1];
        var (frames, positions) = (new List<int>(), new List<int>());
        for (var batch = 0; batch < Batches; batch++)
        {
            Merge(FrameNumbers.AsSpan(batch * LaneBuffer.Width, StreamsIn(batch).Length), frames, positions);
            _firstSlot[batch + 1] = frames.Count;
            MaxSlots = Math.Max(MaxSlots, frames.Count - _firstSlot[batch]);
            LastFrame = Math.Max(LastFrame, frames[^1]);
        }

        (_frames, _positions, _seen) = ([.. frames], [.. positions], new LaneBuffer(frames.Count));
        var seen = _seen.Values;
        for (var i = 0; i < seen.Length; i++)
        {
            seen[i] = _positions[i] < 0 ? 0 : 1;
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

    public int TotalSlots => _frames.Length;

    public int MaxSlots { get; }

    public int LastFrame { get; }

    public int FirstSlot(int batch) => _firstSlot[batch];

    /// <summary>A batch's part of <see cref="Order"/>.</summary>
    public ReadOnlySpan<int> StreamsIn(int batch) =>
        Order.AsSpan((batch * LaneBuffer.Width)..Math.Min(Count, (batch + 1) * LaneBuffer.Width));

    /// <summary>For each lane of a packed frame, the position of the frame in that lane's stream, or -1.</summary>
    public ReadOnlySpan<int> Positions(int batch, int slot) =>
        _positions.AsSpan((_firstSlot[batch] + slot) * LaneBuffer.Width, LaneBuffer.Width);

    /// <summary>The frame number of each of a batch's packed frames.</summary>
    public ReadOnlySpan<int> Frames(int batch) => _frames.AsSpan(_firstSlot[batch].._firstSlot[batch + 1]);

    /// <summary>For each of a batch's packed frames, 1 in the lanes that observed the frame.</summary>
    public Span<Lanes> Seen(int batch) => _seen.Span[_firstSlot[batch].._firstSlot[batch + 1]];

    /// <summary>The same streams in the same places, with every frame up to a number.</summary>
    public BatchLayout WithoutGaps(int lastFrame)
    {
        int[] all = [.. Enumerable.Range(1, lastFrame)];
        return new BatchLayout(Order, _ => all);
    }

    private static int[] ByGaps(ReadOnlyMemory<int>[] streams)
    {
        var order = Enumerable.Range(0, streams.Length).ToArray();
        Array.Sort(order, (i, j) =>
        {
            var longer = streams[j].Span[^1] - streams[i].Span[^1];
            var gaps = longer != 0 ? longer : streams[i].Span.SequenceCompareTo(streams[j].Span);
            return gaps != 0 ? gaps : i - j;
        });
        return order;
    }

    /// <summary>Adds a packed frame for each frame number of a batch's streams, lowest first.</summary>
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
                lowest = Math.Min(lowest, heads[lane] = hasMore ? streams[lane].Span[next[lane]] : int.MaxValue);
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
