using GridCV.Engine.Numerics;

namespace GridCV.Engine.Blending;

/// <summary>The weights of a mixture that make held-out lives likeliest, found by the EM algorithm.</summary>
internal static class Stacking
{
    private const int MaxIterations = 200;

    /// <summary>
    /// Each part is credited with this much evidence beforehand, which draws a small fleet's weights together.
    /// </summary>
    private const double Prior = 0.6;

    /// <param name="likelihoods">For each part, the likelihood of each outcome.</param>
    /// <param name="evidence">What each outcome counts for.</param>
    public static double[] Weights(IReadOnlyList<double[]> likelihoods, double evidence)
    {
        var weights = new double[likelihoods.Count];
        Array.Fill(weights, 1.0 / weights.Length);
        var mixture = new double[likelihoods[0].Length];
        var total = (evidence * mixture.Length) + (Prior * weights.Length);
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            Mix(weights, likelihoods, mixture);
            foreach (ref var value in mixture.AsSpan())
            {
                value = 1 / value;
            }

            for (var part = 0; part < weights.Length; part++)
            {
                weights[part] = ((evidence * weights[part] * Vectors.Dot(likelihoods[part], mixture)) + Prior) / total;
            }
        }

        return weights;
    }

    /// <summary>
    /// Gives one part more weight, as far as the mixture has not shown that it beats that part alone. The two are
    /// averaged by their Akaike weights.
    /// </summary>
    /// <param name="weights">From <see cref="Weights"/>.</param>
    /// <param name="baseline">The part that needs no proof.</param>
    /// <param name="likelihoods">For each part, the likelihood of each outcome.</param>
    /// <param name="evidence">What each outcome counts for.</param>
    public static double[] TowardsBaseline(
        double[] weights, int baseline, IReadOnlyList<double[]> likelihoods, double evidence)
    {
        var mixture = new double[likelihoods[0].Length];
        Mix(weights, likelihoods, mixture);
        var gain = evidence * mixture.Zip(likelihoods[baseline], (mixed, alone) => Math.Log(mixed / alone)).Sum();
        var share = 1 / (1 + Math.Exp(gain - (weights.Length - 1)));
        return [.. weights.Select((weight, part) => ((1 - share) * weight) + (part == baseline ? share : 0))];
    }

    private static void Mix(double[] weights, IReadOnlyList<double[]> likelihoods, double[] mixture)
    {
        Array.Clear(mixture);
        for (var part = 0; part < weights.Length; part++)
        {
            Vectors.AddScaled(weights[part], likelihoods[part], mixture);
        }
    }
}
