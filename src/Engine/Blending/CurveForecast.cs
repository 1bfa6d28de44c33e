using GridCV.Engine.Laws;
using GridCV.Engine.Predicting;
using GridCV.Engine.Preparing;

namespace GridCV.Engine.Blending;

/// <summary>What a member of a blend, or the blend itself, forecasts for one query.</summary>
internal readonly record struct CurveForecast(TabulatedCurve Curve, Warnings Flags)
{
    /// <summary>The forecast from the age alone. Every member falls back on it when it has nothing to go by.</summary>
    public static CurveForecast FromAge(Query query, AgeLaw ageLaw)
    {
        var flags = query.Flags
            | (query.Missing is { IsSilent: true } ? Warnings.Silent : Warnings.None)
            | (query.Frame < ageLaw.FirstFrame ? Warnings.Younger : Warnings.None);
        return new CurveForecast(ageLaw.At(query.Frame), flags);
    }

    /// <summary>
    /// Whether the sensors can say nothing: the asset has no readings, or none like them were seen in training.
    /// </summary>
    public static bool NeedsAgeAlone(Query query, AgeLaw ageLaw) =>
        query.Missing is { IsSilent: true } || query.Frame < ageLaw.FirstFrame;

    /// <summary>
    /// A landmark regression's forecast, with its allowance for a small cohort.
    /// </summary>
    public static CurveForecast FromLandmark(Forecast forecast, Query query, AgeLaw ageLaw)
    {
        if (NeedsAgeAlone(query, ageLaw) || forecast.Flags.HasFlag(Warnings.Younger))
        {
            return FromAge(query, ageLaw);
        }

        // The stand-ins for a dead sensor often make a core unlike the others. That has its own flag and allowance.
        var hasOutage = query.Missing?.RowsWithout.Any(rows => rows >= MissingReadings.OutageRows) == true;
        var flags = hasOutage ? (forecast.Flags & ~Warnings.Unlike) | query.Flags : forecast.Flags;
        return new CurveForecast(forecast.Allowance.Widen(TabulatedCurve.Of(forecast.Distribution)), flags);
    }
}
