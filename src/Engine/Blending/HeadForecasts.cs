using GridCV.Engine.Features;
using GridCV.Engine.Heads;
using GridCV.Engine.Laws;
using GridCV.Engine.Predicting;

namespace GridCV.Engine.Blending;

/// <summary>Turns a fitted head's hazards into forecasts.</summary>
internal static class HeadForecasts
{
    /// <summary>An asset twice as old as any that was watched is forecast half from its age.</summary>
    private const double MaxAgeShare = 0.5;

    /// <summary>One forecast for each query.</summary>
    /// <param name="model">The fitted head.</param>
    /// <param name="queries">What to predict.</param>
    /// <param name="rows">Their features, from <see cref="FeatureMap.RowsOf"/>.</param>
    /// <param name="edges">The intervals of the time left that the head was fitted with.</param>
    /// <param name="ageLaw">That of the training assets.</param>
    public static CurveForecast[] Of(
        IHeadModel model, IReadOnlyList<Query> queries, float[] rows, double[] edges, AgeLaw ageLaw)
    {
        var forecasts = new CurveForecast[queries.Count];
        var width = rows.Length / Math.Max(1, queries.Count);
        var hazards = new double[edges.Length - 1];
        var logEdges = Array.ConvertAll(edges[1..], Math.Log);
        foreach (var (index, query) in queries.Index())
        {
            var fromAge = CurveForecast.FromAge(query, ageLaw);
            if (CurveForecast.NeedsAgeAlone(query, ageLaw))
            {
                forecasts[index] = fromAge;
                continue;
            }

            model.CumulativeHazards(rows.AsSpan(index * width, width), hazards);
            HazardModel.MakeStrictlyRising(hazards);
            var curve = CurveOf(logEdges, Array.ConvertAll(hazards, Math.Log), fromAge.Curve);
            var overshoot = ((double)query.Frame / ageLaw.LastFrame) - 1;
            forecasts[index] = overshoot > 0
                ? new(curve.Towards(fromAge.Curve, MaxAgeShare * Math.Min(1, overshoot)), query.Flags | Warnings.Older)
                : new(curve, query.Flags);
        }

        return forecasts;
    }

    /// <summary>
    /// Past the last edge no failure was seen, so the hazard goes on in proportion to that of the age alone.
    /// </summary>
    private static TabulatedCurve CurveOf(double[] logEdges, double[] logHazards, TabulatedCurve fromAge)
    {
        var within = TabulatedCurve.Through(fromAge.Age, logEdges, logHazards);
        var logRatio = logHazards[^1] - fromAge.LogHazardAt(logEdges[^1]);

        // Where the age alone is already certain of failure, its curve has no shape left to lend. The last piece goes
        // on.
        var hasTail = fromAge.LogHazardAt(logEdges[^1]) < 1;
        return TabulatedCurve.Of(fromAge.Age, level => hasTail && TabulatedCurve.LogHazards[level] > logHazards[^1]
            ? fromAge.LogTimeLeftAt(TabulatedCurve.LogHazards[level] - logRatio)
            : within.LogTimesLeft[level]);
    }
}
