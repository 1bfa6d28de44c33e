using GridCV.Engine.Laws;

namespace GridCV.Engine.Predicting;

/// <summary>One mode's part in a forecast.</summary>
/// <param name="Name">The mode.</param>
/// <param name="Curve">Its cause-specific curve. Null for a mode that has no model.</param>
/// <param name="FixedShare">The share of all failures that a mode without a curve takes.</param>
internal sealed record ModeCurve(string Name, LifeCurve? Curve, double FixedShare = 0);

/// <summary>Shares a forecast's risk out among competing modes.</summary>
internal static class ModeRisks
{
    /// <summary>
    /// Each mode's cumulative incidence by a time. The failures of each short span go to the modes in proportion to
    /// their hazards in it, so the modes add up to the whole.
    /// </summary>
    public static double[] By(double time, LifeCurve whole, IReadOnlyList<ModeCurve> modes)
    {
        var risks = new double[modes.Count];
        var modelled = 1 - modes.Sum(mode => mode.FixedShare);
        var start = whole.Age;
        foreach (var end in modes.Count == 0 ? [] : SpanEnds(whole, time))
        {
            var failing = whole.Probability(end) - whole.Probability(start);
            double[] hazards = [.. modes.Select(mode => mode.Curve is { } curve
                ? Math.Max(1e-300, curve.LogSurvival(start) - curve.LogSurvival(end))
                : 0)];
            var total = hazards.Sum();
            for (var i = 0; i < risks.Length; i++)
            {
                risks[i] += failing * (modes[i].Curve is null ? modes[i].FixedShare : modelled * hazards[i] / total);
            }

            start = end;
        }

        return risks;
    }

    /// <summary>The curve of a machine that fails when any of its parts does. The curves share one age.</summary>
    public static TabulatedCurve InSeries(IReadOnlyList<TabulatedCurve> parts)
    {
        double[] logTimes = [.. parts.SelectMany(part => part.LogTimesLeft).Distinct().Order().Select(t => (double)t)];
        var logHazards = Array.ConvertAll(logTimes, t => Math.Log(parts.Sum(part => Math.Exp(part.LogHazardAt(t)))));
        return TabulatedCurve.Through(parts[0].Age, logTimes, logHazards);
    }

    private static IEnumerable<double> SpanEnds(LifeCurve whole, double time) => TabulatedCurve.LogHazards.ToArray()
        .Select(logHazard => whole.Quantile(1 - Math.Exp(-Math.Exp(logHazard))))
        .TakeWhile(end => end < time).Append(time);
}
