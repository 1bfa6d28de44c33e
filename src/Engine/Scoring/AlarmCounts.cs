using GridCV.Engine.Numerics;

namespace GridCV.Engine.Scoring;

/// <summary>
/// What an alarm would have done that is on while the chance of failing within the horizon is at least a threshold.
/// Consecutive forecasts of an asset at or above the threshold are one alarm.
/// </summary>
/// <param name="Threshold">The chance at which the alarm comes on.</param>
/// <param name="Caught">The failures that came within the horizon of a forecast with the alarm on.</param>
/// <param name="MedianWarning">The median time from the start of such an alarm to the failure.</param>
/// <param name="FalseAlarms">
/// The alarms that caught no failure. One that began less than a horizon before its asset was censored is not counted.
/// </param>
/// <param name="ShareOn">The share of all forecasts with the alarm on.</param>
internal sealed record AlarmCounts(double Threshold, int Caught, double? MedianWarning, int FalseAlarms, double ShareOn)
{
    public static AlarmCounts Of(HorizonAccuracy horizon, double threshold) =>
        Of(horizon.Forecasts, horizon.Within, threshold);

    public static AlarmCounts Of(IReadOnlyList<HorizonForecast> forecasts, double within, double threshold)
    {
        var warnings = new List<double>();
        var falseAlarms = 0;
        foreach (var asset in forecasts.GroupBy(one => one.Asset))
        {
            foreach (var (first, last) in Alarms(asset.OrderByDescending(one => one.Outcome.Time), threshold))
            {
                if (last.FailedWithin(within) == true)
                {
                    // A failure is caught once, by the earliest alarm.
                    warnings.Add(first.Outcome.Time);
                    break;
                }

                falseAlarms += first.FailedWithin(within) == false ? 1 : 0;
            }
        }

        return new AlarmCounts(
            threshold,
            warnings.Count,
            warnings.Count > 0 ? Quantiles.Median(warnings) : null,
            falseAlarms,
            forecasts.Average(one => one.Chance >= threshold ? 1.0 : 0));
    }

    /// <summary>The first and the last forecast of each of an asset's alarms.</summary>
    private static List<(HorizonForecast First, HorizonForecast Last)> Alarms(
        IEnumerable<HorizonForecast> inOrderOfAge, double threshold)
    {
        var alarms = new List<(HorizonForecast First, HorizonForecast Last)>();
        var wasOn = false;
        foreach (var forecast in inOrderOfAge)
        {
            var isOn = forecast.Chance >= threshold;
            if (isOn && wasOn)
            {
                alarms[^1] = (alarms[^1].First, forecast);
            }
            else if (isOn)
            {
                alarms.Add((forecast, forecast));
            }

            wasOn = isOn;
        }

        return alarms;
    }
}
