using GridCV.Engine.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace GridCV.Engine.Tests;

public sealed class DenseTests
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(7, 3, 9)]
    [InlineData(300, 41, 5)]
    [InlineData(129, 130, 37)]
    public void Products_and_solutions_are_those_of_MathNet(int rows, int left, int right)
    {
        using var scope = Scratch.Open();
        var a = Matrix<double>.Build.Random(rows, left, seed: 1);
        var b = Matrix<double>.Build.Random(rows, right, seed: 2);
        var gram = a.TransposeThisAndMultiply(a);
        var cross = b.TransposeThisAndMultiply(a);

        AssertEqual(cross, Of(b).TransposeTimes(Of(a)));
        AssertEqual(cross, Of(b).Transposed().Times(Of(a)));
        AssertEqual(
            cross * (gram + (2 * Matrix<double>.Build.DenseIdentity(left))).Inverse(), Of(gram).Solve(Of(cross), 2));
    }

    private static Dense Of(Matrix<double> matrix) => Dense.Of(matrix.ToRowMajorArray(), matrix.ColumnCount);

    private static void AssertEqual(Matrix<double> expected, Dense actual)
    {
        var values = new double[actual.Rows * actual.Columns];
        actual.CopyTo(values);
        Fleets.AssertClose(expected.ToRowMajorArray(), values, 1e-9);
    }
}
