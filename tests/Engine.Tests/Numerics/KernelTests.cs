using System.Runtime.Intrinsics;
using CsCheck;
using GridCV.Engine.Numerics;
using GridCV.Engine.Projecting;
using MathNet.Numerics.LinearAlgebra;

namespace GridCV.Engine.Tests;

public sealed class KernelTests
{
    [Fact]
    public void Mode_products_equal_plain_loops() =>
        Gen.Select(Gen.Int[1, 9], Gen.Int[1, 9], Gen.Int[1, 9], Gen.Int[1, 9]).Sample(
            (outer, size, inner, width) =>
            {
                var random = new Random(0);
                var mode = new Mode(outer, size, inner);
                Lanes[] Draw(int length) =>
                    [.. Enumerable.Range(0, length).Select(_ => Vector512.CreateSequence(random.Next(-9, 9), 1.0))];
                var x = Draw(mode.Length);
                var y = Draw(outer * width * inner);
                double[] factor = [.. Enumerable.Range(0, size * width).Select(_ => (double)random.Next(-9, 9))];
                var reduced = new Lanes[y.Length];
                var expanded = x.ToArray();
                var crossed = new Lanes[factor.Length];
                mode.Reduce<double>(x, factor, width, reduced);
                mode.Expand<double>(y, factor, width, expanded, add: true);
                mode.Cross(x, y, width, crossed);

                // The values are small whole numbers, so taking each term off again leaves exactly what was there
                // before.
                for (var term = 0; term < mode.Length * width; term++)
                {
                    var (at, k) = Math.DivRem(term, width);
                    var o = at / inner / size;
                    var j = at / inner % size;
                    var i = at % inner;
                    var other = (((o * width) + k) * inner) + i;
                    reduced[other] -= x[at] * factor[(j * width) + k];
                    expanded[at] -= y[other] * factor[(j * width) + k];
                    crossed[(j * width) + k] -= x[at] * y[other];
                }

                Assert.True(reduced.Concat(crossed).All(rest => rest == Lanes.Zero) && expanded.SequenceEqual(x));
            },
            seed: "0000000000aa", iter: 300, threads: 1);

    [Theory]
    [InlineData(1, 1)]
    [InlineData(37, 1)]
    [InlineData(19, 21)]
    public void A_frame_projects_as_a_matrix_product(int rows, int columns)
    {
        var random = new SeededRandom(1);
        var left = Factor.Random(rows, Math.Min(rows, 5), random);
        var right = Factor.Random(columns, Math.Min(columns, 3), random);
        var frame = Matrix<double>.Build.Random(rows, columns, 1);
        var projected = new double[left.Rank * right.Rank];
        new FrameProjector(left, right).Project(frame.ToRowMajorArray(), projected);
        Fleets.AssertClose((Dense(left).Transpose() * frame * Dense(right)).ToRowMajorArray(), projected, 1e-12);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(120)]
    public void Leading_directions_are_the_leading_singular_vectors(int size)
    {
        using var scope = Scratch.Open();
        var data = (Matrix<double>.Build.Random(size, 3, 1) * Matrix<double>.Build.Random(3, 80, 2))
            + (0.1 * Matrix<double>.Build.Random(size, 80, 3));
        var tensor = Scratch.Take(size * 10);
        data.ToRowMajorArray().CopyTo(tensor.Values);
        var spectrum = Spectrum.Of(tensor, new Mode(1, size, 10), 3);
        var svd = data.Svd();

        Fleets.AssertClose(svd.S.Take(3).Select(value => value * value), spectrum.Eigenvalues, 1e-9);
        Fleets.AssertClose(
            [1, 1, 1], (svd.U.Transpose() * Dense(spectrum.Directions)).Diagonal().Select(Math.Abs), 1e-9);
    }

    [Fact]
    public void Dependent_columns_still_give_an_orthonormal_factor()
    {
        double[] values = [1, 2, 0, 0, 0, 0, 0, 0, 0];
        var factor = new Factor(3, 3, [.. values]);
        var triangle = new Factor(3, 3);
        factor.Orthonormalize(triangle.Values);

        Fleets.AssertClose(values, factor.Times(triangle).Values, 1e-14);
        Fleets.AssertClose(Factor.Identity(3).Values, (Dense(factor).Transpose() * Dense(factor)).Enumerate(), 1e-14);
    }

    private static Matrix<double> Dense(Factor factor) =>
        Matrix<double>.Build.DenseOfRowMajor(factor.Size, factor.Rank, factor.Values);
}
