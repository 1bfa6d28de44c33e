using System.Runtime.Intrinsics;
using GridCV.Engine.Caching;
using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;

namespace GridCV.Engine.Baselines;

/// <summary>
/// A fold's streams completed by <see cref="Tmac"/> and centred on the training mean, with the spectrum of each mode.
/// </summary>
internal sealed class Completion : ICached
{
    private readonly double _sumOfSquares;
    private readonly double[] _excludedPerDirection;
    private readonly int _maxFeatures;

    /// <param name="training">The fold's training assets.</param>
    /// <param name="streams">Their streams, or a <see cref="CompletionSample"/> of them.</param>
    /// <param name="heldOut">The held-out streams, if they are to be completed too.</param>
    /// <param name="degree">The degree of the regression, which limits the ranks.</param>
    /// <param name="context">Gives the memory.</param>
    /// <param name="cancellationToken">Stops the completion.</param>
    public Completion(
        TrainingSet training,
        PackedStreams streams,
        PackedStreams? heldOut,
        int degree,
        BuildContext context,
        CancellationToken cancellationToken)
    {
        var tmac = new Tmac(streams, context, cancellationToken);
        Training = tmac.Completed;
        HeldOut = heldOut is null ? null : tmac.Complete(heldOut, cancellationToken);
        Center();

        // What compression left out is taken for white noise, which every direction of a mode shares equally.
        var observedFrames = streams.Layout.FrameNumbers.Sum(numbers => (double)numbers.Length);
        var excluded = observedFrames * (training.Compression?.ExcludedVariance ?? 0);
        _sumOfSquares = Training.SumOfSquares() + excluded;
        _excludedPerDirection =
            [excluded / training.Rows, excluded / training.Columns, excluded / Training.Layout.LastFrame];

        _maxFeatures = Math.Max(1, RankGrid.MaxFeaturesFor(training.Lives.Failures, degree));

        var frames = Training.Layout.LastFrame;
        Mode[] modes = [Training.RowMode(frames), Training.ColumnMode(frames), new Mode(1, frames, Training.Pixels)];
        Spectra = Array.ConvertAll(modes, mode => Spectrum.Of(
            Mpca.ScatterOf(Training, mode), mode.Size, Math.Min(mode.Size, TrainingSet.MaxRankByVariance)));
    }

    public StoredStreams Training { get; }

    public StoredStreams? HeldOut { get; }

    /// <summary>Of the rows, the columns and time.</summary>
    public Spectrum[] Spectra { get; }

    public long Bytes => Training.Bytes + (HeldOut?.Bytes ?? 0);

    /// <summary>
    /// For each mode, the fewest directions that explain this fraction of its variance. While that makes more features
    /// than the training failures allow, the direction with the smallest eigenvalue is dropped.
    /// </summary>
    public Ranks RanksExplaining(double fraction)
    {
        int[] ranks = [.. Enumerable.Range(0, 3).Select(mode => RankExplaining(mode, fraction))];
        while (ranks[0] * ranks[1] * ranks[2] > _maxFeatures)
        {
            var weakest = Enumerable.Range(0, 3)
                .Where(mode => ranks[mode] > 1)
                .MinBy(mode => Spectra[mode].Eigenvalues[ranks[mode] - 1]);
            ranks[weakest]--;
        }

        return new Ranks(ranks[0], ranks[1], ranks[2]);
    }

    private int RankExplaining(int mode, double fraction)
    {
        var eigenvalues = Spectra[mode].Eigenvalues;
        var rank = 0;
        var explained = 0.0;
        do
        {
            explained += eigenvalues[rank++] + _excludedPerDirection[mode];
        }
        while (rank < eigenvalues.Length && explained < fraction * _sumOfSquares * (1 - 1e-12));

        return rank;
    }

    private void Center()
    {
        using var scope = Scratch.Open();
        var sums = Scratch.Zeros(Training.Values(0).Length).Span;
        for (var batch = 0; batch < Training.Layout.Batches; batch++)
        {
            Vectors.AddScaled(Lanes.One, Training.Values(batch), sums);
        }

        foreach (ref var sum in sums)
        {
            sum = Vector512.Create(Vector512.Sum(sum) / Training.Layout.Count);
        }

        foreach (var streams in new[] { Training, HeldOut }.OfType<StoredStreams>())
        {
            for (var batch = 0; batch < streams.Layout.Batches; batch++)
            {
                Vectors.AddScaled(-streams.Layout.Observed(batch)[0], sums, streams.Values(batch));
            }
        }
    }
}
