using GridCV.Engine.Caching;
using GridCV.Engine.Data;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Engine.Preparing;

namespace GridCV.Engine.Fitting;

/// <summary>
/// The sums X'X and X'Y of a fold, where a row of X is a frame and a row of Y its <see cref="FailureLabels"/>. They are
/// all that <see cref="FrameFit"/> needs of the data, and all alphas and ranks share them.
/// </summary>
internal sealed class FrameMoments : ICached
{
    /// <summary>The sums take about this many multiplications, within the two limits on the frames.</summary>
    private const double Work = 1 << 28;

    private const int MinFrames = 4096, MaxFrames = 65_536;

    /// <summary>The ridge is chosen by holding out each of so many groups of whole assets.</summary>
    private const int Groups = 5;

    /// <summary>The ridges to try are the mean variance times the powers of ten from the one to the other.</summary>
    private const int LowestPower = -6, HighestPower = 1;

    /// <param name="streams">The training streams, which have no holes.</param>
    /// <param name="assets">Their assets.</param>
    /// <param name="timeline">The times of the frames.</param>
    /// <param name="rows">The directions of the rows that a filter may draw on.</param>
    /// <param name="columns">Those of the columns.</param>
    public FrameMoments(
        PackedStreams streams, IReadOnlyList<Asset> assets, Timeline timeline, Factor rows, Factor columns)
    {
        using var scope = Scratch.Open();
        Rows = rows;
        Columns = columns;
        var (x, frames) = Sample(streams, assets, timeline);
        if (!Array.Exists(frames, frame => frame.Failed))
        {
            throw new FitException("Too few frames come before a failure.");
        }

        var y = FailureLabels.Of(frames);

        // Every head knows the age, so the signals are chosen for what they add to it.
        FailureLabels.RemoveAge(x, frames);
        FailureLabels.RemoveAge(y, frames);
        var gram = Dense.Zeros(Size, Size);
        var cross = Dense.Zeros(y.Columns, Size);
        var groups = new List<(Dense Gram, Dense Cross)>();
        var first = 0;
        foreach (var (_, count) in frames.CountBy(frame => frame.Asset % Groups))
        {
            var own = x.Slice(first, count);
            groups.Add((own.TransposeTimes(own), y.Slice(first, count).TransposeTimes(own)));
            gram.Add(1, groups[^1].Gram);
            cross.Add(1, groups[^1].Cross);
            first += count;
        }

        // In units of the mean variance, so that no product below can overflow.
        var unit = gram.Trace() / Size;
        if (!double.IsFinite(unit))
        {
            throw new FitException("The values are too large to square. Rescale the data.");
        }

        var ridge = Math.Pow(10, Enumerable.Range(LowestPower, HighestPower - LowestPower + 1).Reverse()
            .MinBy(power => groups.Sum(group => HeldOutError(gram, cross, group, unit * Math.Pow(10, power)))));
        var covariance = Scaled(gram, 1 / unit);
        Covariance = covariance.Copy(inScratch: false);
        var metric = covariance.Copy();
        for (var i = 0; i < Size; i++)
        {
            metric[i, i] += ridge;
        }

        Metric = metric.Copy(inScratch: false);
        OfFrames = Scaled(covariance.Times(metric), 1.0 / Size).Copy(inScratch: false);
        Slopes = metric.Solve(cross).Copy(inScratch: false);
        OfLives = Scaled(cross.TransposeTimes(cross), 1 / Slopes.Dot(cross)).Copy(inScratch: false);
    }

    /// <summary>The directions of the rows in which a frame of X is measured.</summary>
    public Factor Rows { get; }

    /// <summary>Those of the columns.</summary>
    public Factor Columns { get; }

    /// <summary>The values in a frame of X.</summary>
    public int Size => Rows.Rank * Columns.Rank;

    public long Bytes => (4 * Metric.Bytes) + Rows.Bytes + Columns.Bytes;

    /// <summary>S, which is X'X.</summary>
    public Dense Covariance { get; }

    /// <summary>A, which is S with the ridge.</summary>
    public Dense Metric { get; }

    /// <summary>The ridge regression of each label on the frames, one in each row.</summary>
    public Dense Slopes { get; }

    private Dense OfFrames { get; }

    private Dense OfLives { get; }

    /// <summary>
    /// M, in scratch memory. With filters W, trace(inverse(W'AW) W'MW) is alpha times the share of the frames that the
    /// signals explain, plus 1 - alpha times their share of what the frames can explain of the labels.
    /// </summary>
    public Dense Target(double alpha)
    {
        var target = Scaled(OfFrames, alpha);
        target.Add(1 - alpha, OfLives);
        return target;
    }

    /// <summary>A scale that is not finite comes from frames or labels that never vary, and gives zeros.</summary>
    private static Dense Scaled(Dense matrix, double scale)
    {
        var scaled = Dense.Zeros(matrix.Rows, matrix.Columns);
        scaled.Add(double.IsFinite(scale) ? scale : 0, matrix);
        return scaled;
    }

    /// <summary>A group's squared error, less a constant, under the ridge regression of the other groups.</summary>
    private static double HeldOutError(Dense gram, Dense cross, (Dense Gram, Dense Cross) group, double ridge)
    {
        using var scope = Scratch.Open();
        var otherGram = gram.Copy();
        var otherCross = cross.Copy();
        otherGram.Add(-1, group.Gram);
        otherCross.Add(-1, group.Cross);
        var slopes = otherGram.Solve(otherCross, ridge);
        return slopes.Times(group.Gram).Dot(slopes) - (2 * slopes.Dot(group.Cross));
    }

    /// <summary>Evenly spaced frames in the given directions, with those of each group of assets together.</summary>
    private (Dense Values, LabelledFrame[] Frames) Sample(
        PackedStreams streams, IReadOnlyList<Asset> assets, Timeline timeline)
    {
        var layout = streams.Layout;
        var wanted = (int)Math.Clamp(Work / Size / Size, MinFrames, MaxFrames);
        var stride = 1 + (int)(layout.FrameNumbers.Sum(numbers => (long)numbers.Length) / wanted);
        IEnumerable<int> SlotsOf(int batch) =>
            Enumerable.Range(0, layout.Frames(batch).Length).Where(slot => (batch + slot) % stride == 0);
        LabelledFrame? FrameAt(int batch, int slot, int lane) => layout.Positions(batch, slot)[lane] < 0
            ? null
            : LabelledFrame.Of(assets, layout.StreamsIn(batch)[lane], layout.Frames(batch)[slot], timeline);

        // A counting sort: each group's rows begin after those of the groups before it.
        var nextRows = new int[Groups + 1];
        for (var place = 0; place < layout.Count; place++)
        {
            var (batch, lane) = Math.DivRem(place, LaneBuffer.Width);
            var count = SlotsOf(batch).Count(slot => FrameAt(batch, slot, lane) is not null);
            for (var later = (layout.Order[place] % Groups) + 1; later <= Groups; later++)
            {
                nextRows[later] += count;
            }
        }

        var frames = new LabelledFrame[nextRows[Groups]];
        var values = Dense.Zeros(frames.Length, Size);
        var byRows = Scratch.Take(Rows.Rank * streams.Columns).Span;
        var reduced = Scratch.Take(Size).Span;
        for (var batch = 0; batch < layout.Batches; batch++)
        {
            using var batchScope = Scratch.Open();
            var loaded = streams.Load(batch);
            foreach (var slot in SlotsOf(batch))
            {
                using var scope = Scratch.Open();
                streams.RowMode(1).Reduce<double>(loaded.Read(batch, slot), Rows.Values, Rows.Rank, byRows);
                new Mode(Rows.Rank, streams.Columns, 1).Reduce<double>(byRows, Columns.Values, Columns.Rank, reduced);
                for (var lane = 0; lane < LaneBuffer.Width; lane++)
                {
                    if (FrameAt(batch, slot, lane) is { } frame)
                    {
                        var row = nextRows[frame.Asset % Groups]++;
                        frames[row] = frame;
                        CopyLane(reduced.Flat()[lane..], values.Row(row));
                    }
                }
            }
        }

        return (values, frames);
    }

    private static void CopyLane(ReadOnlySpan<double> lanes, Span<double> row)
    {
        for (var i = 0; i < row.Length; i++)
        {
            row[i] = lanes[i * LaneBuffer.Width];
        }
    }
}
