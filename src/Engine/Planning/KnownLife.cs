using GridCV.Engine.Data;
using GridCV.Engine.Laws;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Planning;

/// <summary>An asset whose outcome is known, with the forecasts that it got on the way.</summary>
/// <param name="Spell">When it was watched, and how that ended.</param>
/// <param name="Forecasts">Its forecasts, by rising age.</param>
/// <param name="Weight">How many assets it stands for.</param>
internal sealed record KnownLife(Spell Spell, LifeCurve[] Forecasts, double Weight = 1)
{
    private readonly double[] _ages = Array.ConvertAll(Forecasts, forecast => forecast.Age);

    /// <summary>The newest forecast at an age. Null before the first.</summary>
    public LifeCurve? ForecastAt(double age) =>
        Sorted.CountBelow(_ages, age * (1 + 1e-9)) is > 0 and var count ? Forecasts[count - 1] : null;
}

internal enum CycleEnd
{
    Failure,
    Replacement,

    /// <summary>The record ends first.</summary>
    Censored,
}

/// <summary>One asset's time in service under a policy.</summary>
/// <param name="Entry">The age from which it was watched.</param>
/// <param name="Length">The age at which it ended.</param>
/// <param name="End">How it ended.</param>
/// <param name="Costs">The asset's costs.</param>
/// <param name="Weight">How many assets it stands for.</param>
internal readonly record struct Cycle(double Entry, double Length, CycleEnd End, Costs Costs, double Weight)
{
    public double Cost => End switch
    {
        CycleEnd.Failure => Costs.Failure,
        CycleEnd.Replacement => Costs.Replacement,
        _ => 0,
    };
}
