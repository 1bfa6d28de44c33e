using GridCV.Engine.Fitting;
using MathNet.Numerics.LinearAlgebra;

namespace GridCV.Engine.Tests;

/// <summary>
/// The paper's propositions as they are printed, on dense matrices with the Kronecker product formed. It shares no code
/// with the engine. U[n] is P x I, and a stream or a core is a row vector with time slowest and the column fastest.
/// </summary>
internal sealed class PaperFit
{
    private readonly int[] _sizes;

    /// <summary>Copies the data and the present state of a fit.</summary>
    public PaperFit(Dataset dataset, BlockFit fit)
    {
        var layout = fit.Projection.Layout;
        var pixels = dataset.Rows * dataset.Columns;
        var features = fit.Basis.Ranks().Features;
        Assets = [.. layout.Order.Select(i => dataset.Assets[i])];
        _sizes = [dataset.Rows, dataset.Columns, dataset.Frames];
        X = Matrix<double>.Build.Dense(Assets.Length, pixels * dataset.Frames, (m, entry) =>
            Assets[m].FrameNumbers.Span.IndexOf((entry / pixels) + 1) is >= 0 and var position
                ? Assets[m].Frame(position)[entry % pixels]
                : double.NaN);
        U = [.. new[] { fit.Basis.Rows, fit.Basis.Columns, fit.Basis.Time }
            .Select(f => Matrix<double>.Build.DenseOfColumnMajor(f.Rank, f.Size, f.Values))];
        S = Matrix<double>.Build.Dense(Assets.Length, features, (m, i) => fit.Cores.Part(m / 8, features)[i][m % 8]);
    }

    public Asset[] Assets { get; }

    /// <summary>X(4), with NaN for what is missing.</summary>
    public Matrix<double> X { get; }

    public Matrix<double>[] U { get; }

    /// <summary>S(4).</summary>
    public Matrix<double> S { get; private set; }

    /// <summary>
    /// S x1 U1' x2 U2' x3 U3', unfolded like X. It does not change when the engine moves R from a factor to the cores.
    /// </summary>
    public Matrix<double> Streams => S * Kronecker(U);

    public double SquaredError => (X - Streams).Enumerate().Where(double.IsFinite).Sum(error => error * error);

    /// <summary>Propositions 5, 7 and 9, a column at a time; or 1, 2, 3, 6 and 8, the whole factor at once.</summary>
    public void UpdateFactor(int mode, bool atOnce)
    {
        var others = U.ToArray();
        others[mode] = Matrix<double>.Build.DenseIdentity(U[mode].RowCount);
        var partial = Unfold(S * Kronecker(others), mode, [.. others.Select(factor => factor.ColumnCount)]);
        var data = Unfold(X, mode, _sizes);
        Matrix<double> Solve(Matrix<double> rows)
        {
            var x = Available(rows, rows.Row(0));
            var s = Available(partial, rows.Row(0));
            return (x * s.Transpose() * (s * s.Transpose()).Inverse()).Transpose();
        }

        U[mode] = atOnce
            ? Solve(data)
            : Matrix<double>.Build.DenseOfColumnVectors(
                data.EnumerateRows().Select(row => Solve(row.ToRowMatrix()).Column(0)));
    }

    /// <summary>beta = inverse(S' S) S' y, with a column of ones in S.</summary>
    public Vector<double> Regress(Vector<double> y)
    {
        var design = S.InsertColumn(0, Vector<double>.Build.Dense(S.RowCount, 1));
        return (design.Transpose() * design).Inverse() * design.Transpose() * y;
    }

    /// <summary>Proposition 10, which is Proposition 4 when nothing is missing.</summary>
    public void UpdateCores(double alpha, Vector<double> y, double intercept, Vector<double> beta) =>
        S = Matrix<double>.Build.DenseOfRowVectors(X.EnumerateRows().Select((row, m) =>
        {
            var x = Available(row.ToRowMatrix(), row).Row(0);
            var k = Available(Kronecker(U), row);
            return ((alpha * x * k.Transpose()) + ((1 - alpha) * (y[m] - intercept) * beta))
                * ((alpha * k * k.Transpose()) + ((1 - alpha) * beta.OuterProduct(beta))).Inverse();
        }));

    /// <summary>The gradient of the squared error in each asset's core.</summary>
    public Matrix<double> ErrorGradient() =>
        -2 * (X - Streams).Map(error => double.IsNaN(error) ? 0 : error) * Kronecker(U).Transpose();

    private static Matrix<double> Kronecker(Matrix<double>[] u) => u[2].KroneckerProduct(u[0]).KroneckerProduct(u[1]);

    private static Matrix<double> Available(Matrix<double> matrix, Vector<double> data) =>
        Matrix<double>.Build.DenseOfColumnVectors(matrix.EnumerateColumns().Where((_, j) => !double.IsNaN(data[j])));

    private static Matrix<double> Unfold(Matrix<double> streams, int mode, int[] sizes)
    {
        int IndexAlong(int entry) =>
            mode switch { 0 => entry / sizes[1] % sizes[0], 1 => entry % sizes[1], _ => entry / (sizes[0] * sizes[1]) };
        return Matrix<double>.Build.DenseOfRows(Enumerable.Range(0, sizes[mode]).Select(
            i => streams.EnumerateRows().SelectMany(row => row.Where((_, entry) => IndexAlong(entry) == i)).ToArray()));
    }
}
