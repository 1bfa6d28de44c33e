using MathNet.Numerics.Distributions;

namespace GridCV.Engine.Tests;

/// <summary>The six laws from their textbook formulas, apart from the engine's.</summary>
internal static class Densities
{
    public static TheoryData<LifeLaw, double> LawsAndCensoring =>
        new(from law in Enum.GetValues<LifeLaw>() from censored in new[] { 0, 0.35 } select (law, censored));

    public static bool IsLog(LifeLaw law) => law is LifeLaw.Lognormal or LifeLaw.Loglogistic or LifeLaw.Weibull;

    public static double Response(LifeLaw law, Asset asset) =>
        IsLog(law) ? Math.Log(asset.Life!.Value) : asset.Life!.Value;

    public static double Survival(LifeLaw law, double z) => law switch
    {
        LifeLaw.Normal or LifeLaw.Lognormal => Normal.CDF(0, 1, -z),
        LifeLaw.Logistic or LifeLaw.Loglogistic => 1 / (1 + Math.Exp(z)),
        _ => Math.Exp(-Math.Exp(z)),
    };

    public static double Density(LifeLaw law, double z) => law switch
    {
        LifeLaw.Normal or LifeLaw.Lognormal => Normal.PDF(0, 1, z),
        LifeLaw.Logistic or LifeLaw.Loglogistic => Math.Exp(z) / Math.Pow(1 + Math.Exp(z), 2),
        _ => Math.Exp(z - Math.Exp(z)),
    };

    /// <summary>One asset's term of the paper's loss.</summary>
    public static double Loss(LifeLaw law, Asset asset, double location, double scale) =>
        (Response(law, asset) - location) / scale is var z && asset.Failed
            ? Math.Log(scale / Density(law, z))
            : -Math.Log(Survival(law, z));

    public static double Draw(LifeLaw law, Random random) => (law, random.NextDouble()) switch
    {
        (LifeLaw.Normal or LifeLaw.Lognormal, var u) => Normal.InvCDF(0, 1, u),
        (LifeLaw.Logistic or LifeLaw.Loglogistic, var u) => Math.Log(u / (1 - u)),
        (_, var u) => Math.Log(-Math.Log(u)),
    };
}
