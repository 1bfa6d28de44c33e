using GridCV.Engine.Laws;

namespace GridCV.Engine.Scoring;

/// <summary>A whole forecast beside the life that came true, for judging risks at any horizon.</summary>
/// <param name="Asset">The asset's name.</param>
/// <param name="Frame">The number of the last frame that the forecast saw.</param>
/// <param name="Age">The time of that frame.</param>
/// <param name="Life">The true life, or a lower bound on it.</param>
/// <param name="Failed">Whether the asset failed at <paramref name="Life"/>.</param>
/// <param name="Curve">The forecast.</param>
/// <param name="AgeOnly">The forecast from the age alone.</param>
/// <param name="Flags">Reasons for doubting the forecast.</param>
internal sealed record RiskForecast(
    string Asset,
    int Frame,
    double Age,
    double Life,
    bool Failed,
    TabulatedCurve Curve,
    TabulatedCurve AgeOnly,
    Warnings Flags);
