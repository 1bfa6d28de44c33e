using System.Runtime.CompilerServices;
using GridCV.Engine.Caching;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Engine.Projecting;
using GridCV.Engine.Regression;

namespace GridCV.Engine.Fitting;

/// <summary>Where the block updates begin, for every alpha of one fold, law and ranks.</summary>
/// <param name="Basis">The factors.</param>
/// <param name="Regression">The lives regressed on the cores that the factors give.</param>
/// <param name="Iterations">How many unsupervised iterations led here.</param>
/// <param name="Stop">Why those stopped. Null for a random start, which has had none.</param>
internal sealed record Start(Basis Basis, LinearModel Regression, int Iterations, StopReason? Stop) : ICached
{
    public long Bytes => Basis.Bytes() + (Regression.Slopes.Length * sizeof(double)) + 1024;

    /// <summary>The heuristic start is the fit at alpha = 1, a masked Tucker completion.</summary>
    public static Start Of(
        TrainingSet training, Ranks ranks, LifeLaw law, FitOptions options, CancellationToken cancellationToken)
    {
        training.CheckFits(ranks);
        using var scope = Scratch.Open();
        var streams = training.Streams;
        var random = options.Start == StartKind.Random;
        var projection = random ? null : new Projection(streams.Layout, ranks, streams.HasHoles);
        var basis = projection is null
            ? RandomBasis(streams, ranks, options.Seed)
            : LeadingBasis(training, projection, FramesToFit(streams.Layout, ranks, options));
        var fit = new BlockFit(streams, basis, projection: projection);
        StopReason? stop = random ? null : fit.Run(options, cancellationToken);
        var regression = LinearModel.Fit(fit.UnsupervisedCores, ranks.Features, training.Lives, law);
        return new Start(fit.Basis, regression, fit.Iterations, stop);
    }

    /// <summary>
    /// Runs the paper's fit for one alpha, in scratch memory. The start's statistics, if given, save work.
    /// </summary>
    public (BlockFit Fit, StopReason Stop) Continue(
        TrainingSet training, Candidate candidate, FitOptions options, StartStatistics? statistics,
        CancellationToken cancellationToken)
    {
        if (candidate.Alpha == 1 && Stop is not null)
        {
            return (new BlockFit(training.Streams, Basis, statistics), Stop!.Value);
        }

        var fit = new BlockFit(training.Streams, Basis, statistics);
        fit.Supervise(training.Lives, candidate.Law, candidate.Alpha, Regression);
        return (fit, fit.Run(options, cancellationToken));
    }

    private static Basis RandomBasis(PackedStreams streams, Ranks ranks, int seed)
    {
        var random = new SeededRandom(seed, stream: -1);
        return new Basis(
            Factor.Random(streams.Rows, ranks.P1, random),
            Factor.Random(streams.Columns, ranks.P2, random),
            Factor.Random(streams.Layout.LastFrame, ranks.P3, random));
    }

    /// <summary>
    /// The frame numbers whose rows of U3 are computed. Binned streams leave most unused, and those rows are zero. The
    /// paper's protocol computes them all, since the short cut changes the last bits.
    /// </summary>
    private static int[] FramesToFit(BatchLayout layout, Ranks ranks, FitOptions options) =>
        !options.Rules.UsesWholeStreams && layout.UsedFrames is var used
        && 2 * used.Length <= layout.LastFrame && used.Length >= ranks.P3
            ? used
            : [.. Enumerable.Range(1, layout.LastFrame)];

    /// <summary>
    /// The leading eigenvectors of each mode. For time, each gap is filled with the mean of that frame over the assets.
    /// It leaves the streams' projection on them in <paramref name="projection"/>.
    /// </summary>
    private static Basis LeadingBasis(TrainingSet training, Projection projection, int[] used)
    {
        using var scope = Scratch.Open();
        var ranks = projection.Ranks;
        var layout = training.Streams.Layout;
        var width = ranks.P1 * ranks.P2;
        var basis = new Basis(
            training.RowDirections.Leading(ranks.P1),
            training.ColumnDirections.Leading(ranks.P2),
            new Factor(0, ranks.P3));
        projection.Update(training.Streams, basis);
        var means = FrameMeans(projection);
        var imputed = Scratch.Take(used.Length * width);
        var directions = Spectrum.Of(
            product =>
            {
                for (var batch = 0; batch < layout.Batches; batch++)
                {
                    ImputeMeans(projection, batch, training.Lives.Present.Span[batch], means, used, imputed.Span);
                    product.Add(imputed.Span, new Mode(1, used.Length, width));
                }
            },
            used.Length,
            ranks.P3).Directions;
        var time = new Factor(layout.LastFrame, ranks.P3);
        for (var i = 0; i < used.Length; i++)
        {
            directions.Row(i).CopyTo(time.Row(used[i] - 1));
        }

        return basis with { Time = time };
    }

    /// <summary>For each frame number, the mean projected frame of the assets that observed it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] FrameMeans(Projection projection)
    {
        using var scope = Scratch.Open();
        var layout = projection.Layout;
        var width = projection.Width;
        var sums = Scratch.Zeros(layout.LastFrame * width);
        var counts = Scratch.Zeros(layout.LastFrame);
        for (var batch = 0; batch < layout.Batches; batch++)
        {
            var frames = layout.Frames(batch);
            for (var slot = 0; slot < frames.Length; slot++)
            {
                Vectors.AddScaled(
                    Lanes.One, projection.Values(batch).Slice(slot * width, width), sums.Part(frames[slot] - 1, width));
                counts.Span[frames[slot] - 1] += layout.Observed(batch)[slot];
            }
        }

        var means = Vectors.SumLanes(sums.Span).ToArray();
        var totals = Vectors.SumLanes(counts.Span);
        for (var i = 0; i < means.Length; i++)
        {
            means[i] /= Math.Max(totals[i / width], 1);
        }

        return means;
    }

    /// <summary>Writes a batch's projected streams at some frame numbers, with the means for missing frames.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ImputeMeans(
        Projection projection, int batch, Lanes present, double[] means, int[] numbers, Span<Lanes> imputed)
    {
        var width = projection.Width;
        var frames = projection.Layout.Frames(batch);
        var observed = projection.Layout.Observed(batch);
        var values = projection.Values(batch);
        for (int place = 0, slot = 0; place < numbers.Length; place++)
        {
            var isSlot = slot < frames.Length && frames[slot] == numbers[place];
            for (var i = 0; i < width; i++)
            {
                var mean = present * means[((numbers[place] - 1) * width) + i];
                imputed[(place * width) + i] =
                    isSlot ? (mean * (Lanes.One - observed[slot])) + values[(slot * width) + i] : mean;
            }

            slot += isSlot ? 1 : 0;
        }
    }
}
