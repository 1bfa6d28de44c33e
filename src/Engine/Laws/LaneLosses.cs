using System.Numerics;
using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;
using MathNet.Numerics;

namespace GridCV.Engine.Laws;

/// <summary>
/// <see cref="StandardLaw.Loss"/> and its two derivatives for many assets, to about ten digits, in scratch memory.
/// </summary>
internal readonly ref struct LaneLosses
{
    /// <summary>A censored normal residual below this has no loss.</summary>
    private const double Negligible = -7;

    /// <param name="law">The standard law.</param>
    /// <param name="z">The standardised residuals.</param>
    /// <param name="failed">1 for a failure, and 0 for a censored asset.</param>
    public LaneLosses(StandardLaw law, ReadOnlySpan<Lanes> z, ReadOnlySpan<Lanes> failed)
    {
        Values = Scratch.Take(z.Length).Span;
        Slopes = Scratch.Take(z.Length).Span;
        Curvatures = Scratch.Take(z.Length).Span;
        if (law == StandardLaw.Normal)
        {
            Normal(z.AsNative(), failed.AsNative());
        }
        else if (law == StandardLaw.Sev)
        {
            Sev(z.AsNative(), failed.AsNative());
        }
        else
        {
            Logistic(z.AsNative(), failed.AsNative());
        }
    }

    public Span<Lanes> Values { get; }

    public Span<Lanes> Slopes { get; }

    public Span<Lanes> Curvatures { get; }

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Native DensityLoss(Native z) => (0.5 * z * z) + new Native(Constants.LogSqrt2Pi);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Native MillsRatio(Native z)
    {
        var t = new Native(3) / (new Native(3) + Vector.Abs(z));
        var x = t + t - Native.One;

        // The even and the odd powers are summed apart, which halves the chain of dependent steps.
        var square = x * x;
        var even = Horner(Horner(Horner(new Native(Mills[0]), square, 2), square, 4), square, 6);
        even = Horner(Horner(Horner(Horner(even, square, 8), square, 10), square, 12), square, 14);
        var odd = Horner(Horner(Horner(new Native(Mills[1]), square, 3), square, 5), square, 7);
        odd = Horner(Horner(Horner(odd, square, 9), square, 11), square, 13);
        return Vector.MultiplyAddEstimate(odd, x, even) * t;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Native Horner(Native sum, Native x, int coefficient) =>
        Vector.MultiplyAddEstimate(sum, x, new Native(Mills[coefficient]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<long> IsCensoredTail(Native z, Native failed) =>
        Vector.Equals(failed, Native.Zero) & ~Vector.LessThan(z, new Native(Negligible));

    /// <summary>
    /// Each step has a loop of its own. The processor then overlaps several assets, where one long chain would stall.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Normal(ReadOnlySpan<Native> z, ReadOnlySpan<Native> failed)
    {
        Span<Native> values = Values.AsNative(), slopes = Slopes.AsNative(), curvatures = Curvatures.AsNative();
        using var scope = Scratch.Open();
        var tails = Scratch.Ints(z.Length);
        var count = 0;
        for (var i = 0; i < z.Length; i++)
        {
            var isFailure = Vector.Equals<double>(failed[i], Native.One);
            values[i] = isFailure & DensityLoss(z[i]);
            slopes[i] = isFailure & z[i];
            curvatures[i] = failed[i];
            tails[count] = i;
            count += IsCensoredTail(z[i], failed[i]) == Vector<long>.Zero ? 0 : 1;
        }

        var rests = Scratch.Take(Values.Length).Span.AsNative();
        var hazards = Scratch.Take(Values.Length).Span.AsNative();
        foreach (var i in tails[..count])
        {
            hazards[i] = Elementary.Exp(Vector.MaxNative(-DensityLoss(z[i]), new Native(-100)));
        }

        // Above zero the survival is the density times the ratio. The density is kept as a logarithm, lest it
        // underflow.
        foreach (var i in tails[..count])
        {
            var isAbove = Vector.GreaterThan(z[i], Native.Zero);
            var ratio = MillsRatio(z[i]);
            rests[i] = Vector.ConditionalSelect(isAbove, ratio, Native.One - (hazards[i] * ratio));
            hazards[i] = Vector.ConditionalSelect(isAbove, Native.One, hazards[i]) / rests[i];
        }

        foreach (var i in tails[..count])
        {
            var isTail = IsCensoredTail(z[i], failed[i]);
            var isAbove = Vector.GreaterThan<double>(z[i], Native.Zero);
            var value = (isAbove & DensityLoss(z[i])) - Elementary.Log(rests[i]);
            var curvature = Vector.ClampNative(hazards[i] * (hazards[i] - z[i]), Native.Zero, Native.One);
            values[i] = Vector.ConditionalSelect(isTail, value, values[i]);
            slopes[i] = Vector.ConditionalSelect(isTail, hazards[i], slopes[i]);
            curvatures[i] = Vector.ConditionalSelect(isTail, curvature, curvatures[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Logistic(ReadOnlySpan<Native> z, ReadOnlySpan<Native> failed)
    {
        Span<Native> values = Values.AsNative(), slopes = Slopes.AsNative(), curvatures = Curvatures.AsNative();
        for (var i = 0; i < z.Length; i++)
        {
            var small = Elementary.Exp(Vector.MaxNative(-Vector.Abs(z[i]), new Native(-100)));
            var total = Native.One + small;
            var softplus = Vector.MaxNative(z[i], Native.Zero) + Elementary.Log(total);
            var chance = Vector.ConditionalSelect(Vector.GreaterThan(z[i], Native.Zero), Native.One, small) / total;
            var times = Native.One + failed[i];
            values[i] = (times * softplus) - (failed[i] * z[i]);
            slopes[i] = (times * chance) - failed[i];
            curvatures[i] = times * small / (total * total);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sev(ReadOnlySpan<Native> z, ReadOnlySpan<Native> failed)
    {
        Span<Native> values = Values.AsNative(), slopes = Slopes.AsNative(), curvatures = Curvatures.AsNative();
        for (var i = 0; i < z.Length; i++)
        {
            var hazard = Elementary.Exp(Vector.ClampNative(z[i], new Native(-100), new Native(300)));
            values[i] = hazard - (failed[i] * z[i]);
            slopes[i] = hazard - failed[i];
            curvatures[i] = hazard;
        }
    }
}
