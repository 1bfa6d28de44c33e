using System.Numerics;
using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Regression;

/// <summary>
/// The location and the scale of a response as functions of one standardised index u. With v = u held within 3, the
/// location is Intercept + Slope u + Quadratic (v^2 - 1), and the logarithm of the scale is LogScale + ScaleSlope v.
/// </summary>
/// <remarks>
/// Wear seldom maps to life along a straight line: among assets of one age the most worn crowd just above that age, and
/// their lives are the most certain. One coefficient for each effect follows it, where more terms would overfit.
/// </remarks>
internal readonly record struct IndexLaw(
    double Intercept, double Slope, double Quadratic, double LogScale, double ScaleSlope)
{
    public const int Parameters = 5;

    private const double Reach = 3;

    public static IndexLaw Of(ReadOnlySpan<double> p) => new(p[0], p[1], p[2], p[3], p[4]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Native Held(Native index) => Vector.ClampNative(index, new Native(-Reach), new Native(Reach));

    public double[] ToArray() => [Intercept, Slope, Quadratic, LogScale, ScaleSlope];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Native Locations(Native index) =>
        new Native(Intercept - Quadratic) + (Slope * index) + (Quadratic * Held(index) * Held(index));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Native InverseScales(Native index) => Elementary.Exp(
        Vector.Clamp(new Native(-LogScale) - (ScaleSlope * Held(index)), new Native(-700), new Native(700)));

    /// <summary>
    /// The law for one asset. Past the parabola's vertex the index stays there, so no order is reversed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Location, double Scale) At(double index)
    {
        var vertex = -Slope / (2 * Quadratic);
        if (Math.Abs(vertex) < Reach)
        {
            index = Quadratic > 0 ? Math.Max(index, vertex) : Math.Min(index, vertex);
        }

        var lanes = new Native(index);
        return (Locations(lanes)[0], 1 / InverseScales(lanes)[0]);
    }
}
