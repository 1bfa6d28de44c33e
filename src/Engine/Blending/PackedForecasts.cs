using GridCV.Engine.Laws;

namespace GridCV.Engine.Blending;

/// <summary>
/// A member's forecasts as a cell's result holds them: the quantiles of each, and then its flags. They are unpacked one
/// at a time, since a large fleet has millions of numbers.
/// </summary>
internal readonly record struct PackedForecasts(float[] Values)
{
    private const int Length = TabulatedCurve.Levels + 1;

    public static PackedForecasts Of(IReadOnlyList<CurveForecast> forecasts)
    {
        var values = new float[forecasts.Count * Length];
        foreach (var (index, (curve, flags)) in forecasts.Index())
        {
            curve.LogTimesLeft.CopyTo(values, index * Length);
            values[(index * Length) + TabulatedCurve.Levels] = (int)flags;
        }

        return new PackedForecasts(values);
    }

    /// <summary>One forecast, given the age at which it was made.</summary>
    public CurveForecast At(int index, double age)
    {
        var own = Values.AsSpan(index * Length, Length);
        return new CurveForecast(new TabulatedCurve([.. own[..^1]]) { Age = age }, (Warnings)(int)own[^1]);
    }
}
