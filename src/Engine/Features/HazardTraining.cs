using GridCV.Engine.Caching;
using GridCV.Engine.Data;
using GridCV.Engine.Fitting;
using GridCV.Engine.Heads;
using GridCV.Engine.Numerics;
using GridCV.Engine.Preparing;

namespace GridCV.Engine.Features;

/// <summary>What the heads learn from: a row for each training asset at each of many ages.</summary>
/// <remarks>
/// A few rows come from copies of the streams that are thinned out or begin late. They teach the heads how much less
/// such a stream tells.
/// </remarks>
internal sealed class HazardTraining
{
    /// <summary>A stream of the usual length gives about this many rows. Closer rows would be nearly copies.</summary>
    private const int RowsPerStream = 100;

    /// <summary>The most feature values that are held. A larger fleet gives fewer rows for each asset.</summary>
    private const int MaxValues = 6_000_000;

    /// <summary>A degraded copy gives one row for this many of its stream's.</summary>
    private const int DegradedStride = 8;

    /// <summary>The streams are worked on in parallel, in groups of about this many frames.</summary>
    private const int GroupFrames = 1 << 14;

    /// <summary>A shorter stream gets no degraded copy.</summary>
    private const int MinDegradedFrames = 8;

    /// <param name="training">The training set that gives the assets and their preparation.</param>
    /// <param name="signals">Turns their prepared frames into series.</param>
    /// <param name="timeline">The times of the frames.</param>
    /// <param name="seed">The user's seed.</param>
    /// <param name="context">Gives the memory of the rows, and threads to write them.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public HazardTraining(
        TrainingSet training, SignalMap signals, Timeline timeline, int seed, BuildContext context,
        CancellationToken cancellationToken)
    {
        var assets = training.Assets;
        Preparation = training.Preparation;
        var usualLength = Quantiles.Median(assets.Select(asset => asset.LastFrame - asset.FrameNumbers.Span[0] + 1.0));
        Map = new FeatureMap(signals, AttributeMap.Learn(assets), usualLength, assets.Max(asset => asset.LastFrame));

        var usualStride =
            Math.Max(1, (int)(Quantiles.Median(assets.Select(a => (double)a.FrameCount)) / RowsPerStream));
        var neededStride = (int)Math.Ceiling(assets.Sum(asset => (double)asset.FrameCount) * Map.Width() / MaxValues);
        Stride = Math.Max(usualStride, neededStride);
        IsSubsampled = neededStride > usualStride;

        var projector = new SignalProjector(signals);
        var preparation = training.Preparation.Without<TimeBinning>();
        var random = new SeededRandom(seed, stream: -3);
        var width = Map.Width();
        var features = context.Take(LaneBuffer.LengthForFloats(checked(ExpectedRows(assets) * width)));
        var timesLeft = new List<float>();
        var failed = new List<bool>();
        var lastRows = new List<int>();
        var moves = new bool[signals.Width()];
        var pending = new List<(Asset Series, int[] Positions, int FirstRow)>();
        var groupSize = (int)Math.Max(2, (long)GroupFrames * assets.Count / assets.Sum(a => (long)a.FrameCount));
        foreach (var group in assets.Chunk(groupSize))
        {
            cancellationToken.ThrowIfCancellationRequested();
            using var groupScope = Scratch.Open();
            var memory = Array.ConvertAll(group, one => Scratch.OrHeap(one.FrameCount * moves.Length, inScratch: true));
            var projected = new Asset[group.Length];
            context.For(group.Length, i =>
            {
                using var scope = Scratch.Open();
                projected[i] = projector.Project(preparation.Apply(group[i], inScratch: true), memory[i]);
            });

            // The random draws are made in the assets' order, so the rows do not depend on the threads.
            foreach (var series in projected)
            {
                NoteMoves(series, moves);
                var before = timesLeft.Count;
                Add(series, Stride);
                if (series.Failed && timesLeft.Count > before && timesLeft[^1] < 0.1 * series.Life)
                {
                    lastRows.Add(timesLeft.Count - 1);
                }

                if (Degraded(series, random) is var (copy, keptShare))
                {
                    Add(copy, Math.Max(1, (int)Math.Round(Stride * DegradedStride * keptShare)));
                }
            }

            features = WithRoom(features, checked(timesLeft.Count * width), context);
            context.For(pending.Count, i => Map.Write(
                pending[i].Series, pending[i].Positions, features.Floats[(pending[i].FirstRow * width)..]));
            pending.Clear();
        }

        Constants = [.. Enumerable.Range(signals.Signals(), moves.Length - signals.Signals()).Where(i => !moves[i])];
        Rows = new HazardRows(features, width, [.. timesLeft], [.. failed], HazardEdges.Of(timesLeft, failed));
        Map = Map with { Threshold = FailureThreshold.Learn(Map, Rows, lastRows) };
        for (var row = 0; row < Rows.Count; row++)
        {
            Map.WriteThreshold(features.Floats.Slice(row * width, width));
        }

        // Which ages give a row does not depend on the life.
        void Add(Asset series, int stride)
        {
            double TimeLeft(int position) => series.Life!.Value - timeline.TimeOf(series.FrameNumbers.Span[position]);
            var positions = Spaced(series, stride, random.NextDouble())
                .Where(position => TimeLeft(position) > 1e-9 * timeline.Interval).ToArray();
            pending.Add((series, positions, timesLeft.Count));
            timesLeft.AddRange(positions.Select(position => (float)TimeLeft(position)));
            failed.AddRange(positions.Select(_ => series.Failed));
        }
    }

    /// <summary>What was done to the streams before their features were taken.</summary>
    public Preparation Preparation { get; }

    public FeatureMap Map { get; }

    /// <summary>The rows, with every feature.</summary>
    public HazardRows Rows { get; }

    /// <summary>One frame in this many gives a row.</summary>
    public int Stride { get; }

    /// <summary>Whether the stride was raised to save memory.</summary>
    public bool IsSubsampled { get; }

    /// <summary>The series that are constant within each asset. They are attributes by another name.</summary>
    public int[] Constants { get; }

    /// <summary>The rows as a head takes them.</summary>
    public HeadTraining ForHead(int seed, bool isFinal) => new(Rows, Map.Describe(Constants), seed, isFinal);

    /// <summary>The buffer, or if it holds too few floats, a longer copy.</summary>
    private static LaneBuffer WithRoom(LaneBuffer buffer, int floats, BuildContext context)
    {
        if (floats <= buffer.Floats.Length)
        {
            return buffer;
        }

        var longer = context.Take(LaneBuffer.LengthForFloats(checked(floats + (floats / 4))));
        buffer.Values.CopyTo(longer.Values);
        return longer;
    }

    /// <summary>The streams' own rows, with an allowance for those of the degraded copies.</summary>
    private int ExpectedRows(IReadOnlyList<Asset> assets) =>
        (int)(1.2 * assets.Sum(asset => Spaced(asset, Stride, phase: 0).Count() + 1.0));

    /// <summary>
    /// About one position in a stride, from a random phase. Young ages are taken up to four times as often, or a
    /// short-lived asset would give almost no rows.
    /// </summary>
    private IEnumerable<int> Spaced(Asset series, int stride, double phase)
    {
        const double MinShare = 0.25;
        for (var position = 0; position < series.FrameCount; position++)
        {
            var share =
                Math.Clamp(series.FrameNumbers.Span[position] / (HazardRows.YoungAge * Map.UsualLength), MinShare, 1);
            phase += 1 / Math.Max(1, stride * (IsSubsampled ? 1 : share));
            if (phase >= 1)
            {
                phase--;
                yield return position;
            }
        }
    }

    private static void NoteMoves(Asset series, bool[] moves)
    {
        var first = series.Frame(0);
        for (var position = 1; position < series.FrameCount && moves.Contains(false); position++)
        {
            var frame = series.Frame(position);
            for (var i = 0; i < moves.Length; i++)
            {
                moves[i] |= Math.Abs(frame[i] - first[i]) > 1e-6;
            }
        }
    }

    /// <summary>
    /// A copy in scratch memory that keeps a share of the frames, or begins late, or both. Null if nothing is left.
    /// </summary>
    private (Asset Copy, double KeptShare)? Degraded(Asset series, SeededRandom random)
    {
        var kind = random.NextDouble();
        var keptShare = kind < 0.6 ? Math.Pow(10, -0.3 - (0.8 * random.NextDouble())) : 1;
        var first = series.FrameNumbers.Span[0] + (kind > 0.4 ? 1.2 * Map.UsualLength * random.NextDouble() : 0);
        int[] dropped = [.. Enumerable.Range(0, series.FrameCount)
            .Where(position => series.FrameNumbers.Span[position] < first || random.NextDouble() >= keptShare)];
        return Map.UsualLength < MinDegradedFrames || dropped.Length == series.FrameCount
            ? null
            : (GlitchScreen.Without(series, dropped, inScratch: true), keptShare);
    }
}
