using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Regression;

/// <summary>What a fitted <see cref="Ridge"/> needs to predict, copied out of scratch memory.</summary>
/// <param name="MeanResponse">The weighted mean of the responses.</param>
/// <param name="TotalWeight">The sum of the weights.</param>
/// <param name="MeanTerms">The weighted mean of each term but the intercept.</param>
/// <param name="Reflections">Those of the <see cref="Tridiagonal"/> form of the Gram matrix.</param>
/// <param name="Multipliers">With T + penalty = L D L', the subdiagonal of L.</param>
/// <param name="InversePivots">1 / D.</param>
/// <param name="Solution">inverse(L D) times the right-hand side.</param>
internal sealed record RidgePredictor(
    double MeanResponse,
    double TotalWeight,
    double[] MeanTerms,
    double[] Reflections,
    double[] Multipliers,
    double[] InversePivots,
    double[] Solution)
{
    /// <summary>The prediction for an asset's terms, which are overwritten, and its leverage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Response, double Leverage) Predict(Span<double> terms)
    {
        var x = terms[1..];
        Vectors.AddScaled(-1, MeanTerms, x);
        Tridiagonal.Rotate(Reflections, x);
        var response = MeanResponse;
        var leverage = 1 / TotalWeight;
        var forward = 0.0;
        for (var i = 0; i < x.Length; i++)
        {
            forward = x[i] - (Multipliers[i] * forward);
            response += forward * Solution[i];
            leverage += forward * forward * InversePivots[i];
        }

        return (response, leverage);
    }
}
