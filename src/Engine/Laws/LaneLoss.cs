using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics;

namespace GridCV.Engine.Laws;

/// <summary><see cref="StandardLaw.Loss"/> for eight assets at once, to about ten digits.</summary>
internal readonly record struct LaneLoss(Lanes Value, Lanes Slope, Lanes Curvature)
{
    /// <summary>
    /// The normal's Mills ratio at z >= 0 is t P(2t - 1), with t = 3 / (3 + z). These are the coefficients of P,
    /// highest power first, from a Chebyshev fit whose relative error is below 5e-11.
    /// </summary>
    private static ReadOnlySpan<double> Mills =>
    [
        2.099033177777167e-06, -7.339108363653228e-07, -1.5627444496714367e-05, 1.508850975079262e-05,
        6.456460562155242e-05, -0.00013154379873995875, -0.00021387322120961535, 0.0008747451453598575,
        0.0008585004450323203, -0.0058260955439102995, -0.008742165619354904, 0.03949029295612686,
        0.19218964013326476, 0.42556864865939753, 0.6091805974178222,
    ];

    /// <param name="law">The standard law.</param>
    /// <param name="z">The standardised residuals.</param>
    /// <param name="failed">1 for a failure, and 0 for a censored asset.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LaneLoss Of(StandardLaw law, Lanes z, Lanes failed) =>
        law == StandardLaw.Normal ? Normal(z, failed) : law == StandardLaw.Sev ? Sev(z, failed) : Logistic(z, failed);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static LaneLoss Normal(Lanes z, Lanes failed)
    {
        var densityLoss = (0.5 * z * z) + Vector512.Create(Constants.LogSqrt2Pi);
        var isFailure = Vector512.Equals(failed, Lanes.One);
        if (Vector512.AllWhereAllBitsSet(isFailure | Vector512.LessThan(z, Vector512.Create(-7.0))))
        {
            return new LaneLoss(isFailure & densityLoss, isFailure & z, failed);
        }

        var t = Vector512.Create(3.0) / (Vector512.Create(3.0) + Vector512.Abs(z));
        var x = t + t - Lanes.One;
        var mills = Lanes.Zero;
        foreach (var coefficient in Mills)
        {
            mills = Vector512.MultiplyAddEstimate(mills, x, Vector512.Create(coefficient));
        }

        // Above zero the survival is the density times the ratio. The density is kept as a logarithm, lest it
        // underflow.
        mills *= t;
        var isAbove = Vector512.GreaterThan(z, Lanes.Zero);
        var density = Vector512.Exp(Vector512.MaxNative(-densityLoss, Vector512.Create(-100.0)));
        var rest = Vector512.ConditionalSelect(isAbove, mills, Lanes.One - (density * mills));
        var hazard = Vector512.ConditionalSelect(isAbove, Lanes.One, density) / rest;
        var curvature = Vector512.ClampNative(hazard * (hazard - z), Lanes.Zero, Lanes.One);
        return new LaneLoss(
            Vector512.ConditionalSelect(isFailure, densityLoss, (isAbove & densityLoss) - Vector512.Log(rest)),
            Vector512.ConditionalSelect(isFailure, z, hazard),
            Vector512.ConditionalSelect(isFailure, Lanes.One, curvature));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static LaneLoss Logistic(Lanes z, Lanes failed)
    {
        var small = Vector512.Exp(Vector512.MaxNative(-Vector512.Abs(z), Vector512.Create(-100.0)));
        var total = Lanes.One + small;
        var softplus = Vector512.MaxNative(z, Lanes.Zero) + Vector512.Log(total);
        var chance = Vector512.ConditionalSelect(Vector512.GreaterThan(z, Lanes.Zero), Lanes.One, small) / total;
        var times = Lanes.One + failed;
        return new LaneLoss(
            (times * softplus) - (failed * z), (times * chance) - failed, times * small / (total * total));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static LaneLoss Sev(Lanes z, Lanes failed)
    {
        var hazard = Vector512.Exp(Vector512.ClampNative(z, Vector512.Create(-100.0), Vector512.Create(300.0)));
        return new LaneLoss(hazard - (failed * z), hazard - failed, hazard);
    }
}
