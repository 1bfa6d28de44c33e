using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;
using GridCV.Engine.Preparing;
using GridCV.Engine.Projecting;
using MathNet.Numerics.LinearAlgebra;

namespace GridCV.Engine.Features;

/// <summary>
/// Reduces each prepared frame to a few series. The first are the signals: the frame's projection by the fitted
/// factors, turned so that they are uncorrelated. For a table the channels themselves follow.
/// </summary>
/// <param name="Rows">The fitted factor of the rows.</param>
/// <param name="Columns">That of the columns.</param>
/// <param name="Means">The mean projection in training.</param>
/// <param name="Axes">Turns it into the signals, the one that explains most first.</param>
/// <param name="Channels">
/// For a table, what turns a prepared frame back into its scaled channels. Null for images.
/// </param>
internal sealed record SignalMap(Factor Rows, Factor Columns, double[] Means, Factor Axes, Factor? Channels)
{
    /// <summary>The most signals that a head can ask for.</summary>
    public const int MaxSignals = TrainingSet.TableDirections;

    private const int MaxChannels = 40;

    /// <summary>The most signals that any candidate can make of a dataset's frames.</summary>
    public static int MostSignals(Dataset dataset) => (int)Math.Min(MaxSignals, (long)dataset.Rows * dataset.Columns);

    /// <summary>Whether the factors are filters, for which a frame's holes are filled.</summary>
    public bool IsFilter { get; init; }

    /// <summary>
    /// The fit that gives a candidate's signals: its view and alpha, with ranks that are raised to give the heads a few
    /// signals to choose from. Candidates for which this is equal share their signals.
    /// </summary>
    public static Candidate SourceOf(Candidate candidate, TrainingSet training)
    {
        var side = training.IsTableLike ? MaxSignals : Math.Min(training.Rows, training.Columns) == 1 ? 4 : 3;
        var ranks = new Ranks(
            Math.Min(training.Rows, Math.Max(side, candidate.Ranks.P1)),
            Math.Min(training.Columns, Math.Max(side, candidate.Ranks.P2)),
            Math.Min(4, training.Streams.Layout.LastFrame));
        return training.Feasible(candidate) with { Ranks = ranks, Law = default };
    }

    /// <summary>The signals at alpha = 1: the projections by the paper's factors, on their principal axes.</summary>
    public static SignalMap Unsupervised(
        TrainingSet training, Ranks ranks, FitOptions options, CancellationToken cancellationToken)
    {
        // At full rank the factors leave nothing out, and a fit could not change what they span.
        if (ranks.P1 == training.Streams.Rows && ranks.P2 == training.Streams.Columns)
        {
            return Of(training, new(Factor.Identity(ranks.P1), Factor.Identity(ranks.P2), Factor.Identity(1)), null);
        }

        var fromEigenvectors = options with { Start = StartKind.Heuristic };
        return Of(training, Start.Of(training, ranks, default, fromEigenvectors, cancellationToken).Basis, null);
    }

    /// <summary>The signals of factors that the lives helped to choose.</summary>
    public static SignalMap Supervised(TrainingSet training, FrameFit fit)
    {
        var axes = fit.Axes.Leading(Math.Min(MaxSignals, fit.Axes.Rank));
        return Of(training, fit.WithoutTime, axes) with { IsFilter = true };
    }

    public int Signals() => Axes.Rank;

    /// <summary>The number of series.</summary>
    public int Width() => Axes.Rank + (Channels?.Rank ?? 0);

    /// <summary>Whether it suits prepared frames of this size.</summary>
    public bool Fits(int rows, int columns) =>
        Rows.HasShape(rows, Rows.Rank) && Columns.HasShape(columns, Columns.Rank)
        && Means.LongLength == (long)Rows.Rank * Columns.Rank && Means.Length <= 4 * RankGrid.MaxFeatures
        && Axes.HasShape(Means.Length, Axes.Rank) && (Channels?.HasShape(rows * columns, Channels.Rank) ?? true);

    private static SignalMap Of(TrainingSet training, Basis fitted, Factor? axes)
    {
        using var scope = Scratch.Open();
        var projection = Projection.Of(training.Streams, fitted);
        var (means, covariance) = GaussianRows.Moments(Sample(projection), projection.Width);
        var basis = training.Expand(fitted);
        var channels = training.IsTable ? ChannelsOf(training.Preparation.Find<NoiseWhitening>(), basis.Rows) : null;
        return new SignalMap(basis.Rows, basis.Columns, means, axes ?? PrincipalAxes(covariance), channels);
    }

    /// <summary>The projections of some thousands of the observed frames.</summary>
    private static double[] Sample(Projection projection)
    {
        var layout = projection.Layout;
        var stride = 1 + (layout.TotalSlots / 2000);
        var sample = new List<double>();
        for (var batch = 0; batch < layout.Batches; batch++)
        {
            var values = projection.Values(batch);
            for (var slot = batch % stride; slot < layout.Frames(batch).Length; slot += stride)
            {
                for (var lane = 0; lane < LaneBuffer.Width; lane++)
                {
                    for (var i = 0; layout.Positions(batch, slot)[lane] >= 0 && i < projection.Width; i++)
                    {
                        sample.Add(values[(slot * projection.Width) + i][lane]);
                    }
                }
            }
        }

        return [.. sample];
    }

    /// <summary>An axis with next to no variance holds only rounding, and is left out.</summary>
    private static Factor PrincipalAxes(Matrix<double> covariance)
    {
        var eigen = covariance.Evd(Symmetricity.Symmetric);
        var variances = eigen.D.Diagonal();
        var kept = Enumerable.Range(0, variances.Count).Reverse()
            .Where((axis, place) => place == 0 || variances[axis] > 1e-12 * variances[^1]).Take(MaxSignals);
        return ColumnsOf(eigen.EigenVectors, kept);
    }

    /// <summary>Undoes the whitening. Of a wide table, the channels that the factors draw on most are kept.</summary>
    private static Factor ChannelsOf(NoiseWhitening? whitening, Factor rows)
    {
        var size = rows.Size;
        var unmixing = whitening is null
            ? Matrix<double>.Build.DenseIdentity(size)
            : Matrix<double>.Build.DenseOfRowMajor(size, size, whitening.Mixing).Inverse();
        var kept = Enumerable.Range(0, size).OrderByDescending(i => Vectors.Dot(rows.Row(i), rows.Row(i)));
        return ColumnsOf(unmixing, kept.Take(MaxChannels).Order());
    }

    private static Factor ColumnsOf(Matrix<double> matrix, IEnumerable<int> columns)
    {
        var chosen = Matrix<double>.Build.DenseOfColumnVectors(columns.Select(column => matrix.Column(column)));
        return new Factor(chosen.RowCount, chosen.ColumnCount, chosen.ToRowMajorArray());
    }
}
