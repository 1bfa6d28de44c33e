using System.Numerics;
using System.Runtime.CompilerServices;

namespace GridCV.Engine.Numerics;

/// <summary>
/// The exponential and the logarithm of vectors, to a few units in the last place. The runtime's own are slower,
/// since they are not inlined and handle special cases that do not arise here. NaN gives NaN.
/// </summary>
internal static class Elementary
{
    /// <summary>The logarithm of 2 in two parts. The first has so few bits that its multiples are exact.</summary>
    private const double Log2High = 0.693147180369123816490, Log2Low = 1.90821492927058770002e-10;

    private const int ExponentBias = 1023, FractionBits = 52;

    /// <summary>A whole number that is added to this one is left in its lowest bits.</summary>
    private const double Rounder = 1.5 * (1L << FractionBits);

    /// <summary>For x from -700 to 700: 2^n by the exponent's bits, times a Taylor series in the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Native Exp(Native x)
    {
        var shifted = Step(x, new Native(1 / (Log2High + Log2Low)), Rounder + ExponentBias);
        var whole = shifted - new Native(Rounder + ExponentBias);
        var rest = Vector.MultiplyAddEstimate(
            whole, new Native(-Log2Low), Vector.MultiplyAddEstimate(whole, new Native(-Log2High), x));

        // The even and the odd powers are summed apart, which halves the chain of dependent steps.
        var square = rest * rest;
        var even = Step(Step(new Native(1.0 / 479001600), square, 1.0 / 3628800), square, 1.0 / 40320);
        even = Step(Step(Step(even, square, 1.0 / 720), square, 1.0 / 24), square, 1.0 / 2);
        var odd = Step(Step(new Native(1.0 / 39916800), square, 1.0 / 362880), square, 1.0 / 5040);
        odd = Step(Step(odd, square, 1.0 / 120), square, 1.0 / 6);
        var series = Vector.MultiplyAddEstimate(Vector.MultiplyAddEstimate(odd, rest, even), square, rest);
        return (Native.One + series) * Vector.AsVectorDouble(Vector.AsVectorInt64(shifted) << FractionBits);
    }

    /// <summary>
    /// For x from 1e-300 to 1e300. With x = 2^n m and m near 1, log(m) is the series of 2 atanh((m - 1) / (m + 1)).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Native Log(Native x)
    {
        var bias = new Vector<long>(ExponentBias);
        var exponent = (Vector.AsVectorInt64(x * Math.Sqrt(2)) >>> FractionBits) - bias;
        var fraction = x * Vector.AsVectorDouble((bias - exponent) << FractionBits);
        var whole = Vector.AsVectorDouble(exponent + Vector.AsVectorInt64(new Native(Rounder))) - new Native(Rounder);
        var ratio = (fraction - Native.One) / (fraction + Native.One);

        var square = ratio * ratio;
        var fourth = square * square;
        var even = Step(Step(new Native(2.0 / 17), fourth, 2.0 / 13), fourth, 2.0 / 9);
        even = Step(Step(even, fourth, 2.0 / 5), fourth, 2);
        var odd = Step(Step(new Native(2.0 / 19), fourth, 2.0 / 15), fourth, 2.0 / 11);
        odd = Step(Step(odd, fourth, 2.0 / 7), fourth, 2.0 / 3);
        var series = ratio * Vector.MultiplyAddEstimate(odd, square, even);
        return Vector.MultiplyAddEstimate(whole, new Native(Log2High + Log2Low), series);
    }

    /// <summary>One step of Horner's rule.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Native Step(Native sum, Native x, double coefficient) =>
        Vector.MultiplyAddEstimate(sum, x, new Native(coefficient));
}
