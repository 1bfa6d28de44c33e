using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Regression;

/// <summary>Ordinary least squares. A term that the others explain gets a coefficient of zero.</summary>
internal static class LeastSquares
{
    /// <summary>Writes the coefficients, and returns the residuals in scratch memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<Lanes> Fit(in Design design, ReadOnlySpan<Lanes> responses, Span<double> coefficients)
    {
        var residuals = Scratch.Take(design.Batches).Span;
        using var scope = Scratch.Open();
        var factor = Scratch.Doubles(design.Width * design.Width);
        var change = Scratch.Doubles(design.Width);
        Gram.Lower(design.Rows, design.Rows, design.Stride, design.Width, factor);
        Cholesky.Factor(factor, design.Width);
        coefficients.Clear();
        coefficients[0] =
            Vector512.Sum(Vectors.Dot(responses, design.Members))
                / Vector512.Sum(Vectors.Dot(design.Members, design.Members));

        // The second solve recovers the digits that the normal equations lose on nearly collinear terms.
        for (var solves = 0; ; solves++)
        {
            design.Times(coefficients, residuals);
            for (var batch = 0; batch < residuals.Length; batch++)
            {
                residuals[batch] = (responses[batch] - residuals[batch]) * design.Members[batch];
            }

            if (solves == 2)
            {
                return residuals;
            }

            design.TransposeTimes(residuals, change);
            Cholesky.Solve(factor, design.Width, change);
            Vectors.AddScaled(1, change, coefficients);
        }
    }
}
