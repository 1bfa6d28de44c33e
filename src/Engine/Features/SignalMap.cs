using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;
using GridCV.Engine.Preparing;
using GridCV.Engine.Projecting;
using MathNet.Numerics.LinearAlgebra;

namespace GridCV.Engine.Features;

/// <summary>
/// Reduces each prepared frame to a few series. The first are the signals: the frame's projection by the fitted
/// factors, turned to its principal axes. For a table the channels themselves follow.
/// </summary>
/// <param name="Rows">The fitted factor of the rows.</param>
/// <param name="Columns">That of the columns.</param>
/// <param name="Means">The mean projection in training.</param>
/// <param name="Axes">Its principal axes, the one of most variance first.</param>
/// <param name="Channels">
/// For a table, what turns a prepared frame back into its scaled channels. Null for images.
/// </param>
internal sealed record SignalMap(Factor Rows, Factor Columns, double[] Means, Factor Axes, Factor? Channels)
{
    /// <summary>The most signals that a head can ask for.</summary>
    public const int MaxSignals = TrainingSet.TableDirections;

    private const int MaxChannels = 40;

    /// <summary>The ranks of the fit that gives the signals.</summary>
    public static Ranks RanksFor(int rows, int columns, int frames, bool isTable)
    {
        var side = isTable ? MaxSignals : Math.Min(rows, columns) == 1 ? 4 : 3;
        return new Ranks(Math.Min(side, rows), Math.Min(side, columns), Math.Min(4, frames));
    }

    /// <summary>The most signals that any candidate can make of a dataset's frames.</summary>
    public static int MostSignals(Dataset dataset) => (int)Math.Min(MaxSignals, (long)dataset.Rows * dataset.Columns);

    /// <summary>What decides a candidate's signals. Candidates for which this is equal share them.</summary>
    public static Candidate SourceOf(Candidate candidate, TrainingSet training)
    {
        var (p1, p2, p3) =
            RanksFor(training.Rows, training.Columns, training.Streams.Layout.LastFrame, training.IsTable);
        var ranks = new Ranks(Math.Max(p1, candidate.Ranks.P1), Math.Max(p2, candidate.Ranks.P2), p3);
        return candidate with { Ranks = ranks, Law = default };
    }

    /// <param name="training">The training assets.</param>
    /// <param name="source">From <see cref="SourceOf"/>.</param>
    /// <param name="options">The settings of the fit.</param>
    /// <param name="cancellationToken">Stops the fit.</param>
    public static SignalMap Learn(
        TrainingSet training, Candidate source, FitOptions options, CancellationToken cancellationToken)
    {
        using var scope = Scratch.Open();
        var ranks = source.Ranks;
        var fromEigenvectors = options with { Start = StartKind.Heuristic };
        var fitted = Start.Of(training, ranks, source.Law, fromEigenvectors, cancellationToken)
            .Continue(training, source, options, statistics: null, cancellationToken).Fit.Basis;
        var (means, covariance) =
            GaussianRows.Moments(Sample(Projection.Of(training.Streams, fitted)), ranks.P1 * ranks.P2);
        var basis = training.Expand(fitted);
        var channels = training.IsTable ? ChannelsOf(training.Preparation.Find<NoiseWhitening>(), basis.Rows) : null;
        return new SignalMap(basis.Rows, basis.Columns, means, PrincipalAxes(covariance), channels);
    }

    public int Signals() => Axes.Rank;

    /// <summary>The number of series.</summary>
    public int Width() => Axes.Rank + (Channels?.Rank ?? 0);

    /// <summary>Whether it suits prepared frames of this size.</summary>
    public bool Fits(int rows, int columns) =>
        Rows.HasShape(rows, Rows.Rank) && Columns.HasShape(columns, Columns.Rank)
        && Means.LongLength == (long)Rows.Rank * Columns.Rank && Means.Length <= 4 * RankGrid.MaxFeatures
        && Axes.HasShape(Means.Length, Axes.Rank) && (Channels?.HasShape(rows * columns, Channels.Rank) ?? true);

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
