namespace GridCV.Engine.Scoring;

/// <summary>A forecast chance of failing within a horizon, beside what happened.</summary>
/// <param name="Asset">The asset's name.</param>
/// <param name="Outcome">The time from the forecast to the failure, or to the end of the observation.</param>
/// <param name="Chance">The model's chance.</param>
/// <param name="AgeOnlyChance">The chance that knowing only the age gives.</param>
internal readonly record struct HorizonForecast(string Asset, Observation Outcome, double Chance, double AgeOnlyChance)
{
    private const double RoundingError = 1e-9;

    public static HorizonForecast Of(RiskForecast forecast, double horizon)
    {
        // 0.4 - 0.1 must count as a horizon of 0.3.
        var left = forecast.Life - forecast.Age;
        var time = Math.Abs(left - horizon) <= RoundingError * horizon ? horizon : left;
        var end = forecast.Age + horizon;
        return new HorizonForecast(
            forecast.Asset,
            new Observation(time, forecast.Failed),
            forecast.Curve.Probability(end),
            forecast.AgeOnly.Probability(end));
    }

    /// <summary>Whether the asset failed within the horizon. Null when it was censored before the horizon.</summary>
    public bool? FailedWithin(double horizon) =>
        Outcome.Failed ? Outcome.Time <= horizon : Outcome.Time >= horizon ? false : null;
}
