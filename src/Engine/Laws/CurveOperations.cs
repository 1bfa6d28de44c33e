using System.Numerics;
using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Laws;

/// <summary>Ways to make one life curve from others.</summary>
internal static class CurveOperations
{
    /// <summary>The weighted mean of the survival curves. They share an age, and the weights add up to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TabulatedCurve Mix(IReadOnlyList<TabulatedCurve> curves, IReadOnlyList<double> weights)
    {
        if (curves.Count == 1 || curves.Any(curve => !curve.IsFinite()))
        {
            return curves.FirstOrDefault(curve => !curve.IsFinite(), curves[0]);
        }

        // Every other quantile of each curve is a point of the mean, so a narrow curve is followed as well as a wide
        // one.
        const int PointsEach = (TabulatedCurve.Levels + 1) / 2;
        using var scope = Scratch.Open();
        var logTimes = Scratch.Doubles(curves.Count * PointsEach);
        for (var point = 0; point < logTimes.Length; point++)
        {
            logTimes[point] = curves[point / PointsEach].LogTimesLeft[2 * (point % PointsEach)];
        }

        logTimes.Sort();
        var mean = Scratch.Zeros(LaneBuffer.LengthFor(logTimes.Length)).Span;
        var own = Scratch.Zeros(mean.Length).Span;
        for (var i = 0; i < curves.Count; i++)
        {
            // The survival is exp(-exp(log hazard)). Its floor keeps the arithmetic out of the subnormal numbers.
            curves[i].LogHazardsAt(logTimes, own.Flat()[..logTimes.Length]);
            foreach (ref var part in own.AsNative())
            {
                part = Elementary.Exp(Vector.Clamp(part, new Native(-100), new Native(6.5)));
            }

            foreach (ref var part in own.AsNative())
            {
                part = Elementary.Exp(-part);
            }

            Vectors.AddScaled(weights[i], own.Flat(), mean.Flat());
        }

        foreach (ref var part in mean.AsNative())
        {
            part = Elementary.Log(-Elementary.Log(Vector.Min(part, new Native(1 - 1e-12))));
        }

        var logHazards = mean.Flat();

        // Only the points that rise in both coordinates are kept.
        var kept = 1;
        for (var point = 1; point < logTimes.Length; point++)
        {
            if (logHazards[point] > logHazards[kept - 1] && logTimes[point] > logTimes[kept - 1])
            {
                logTimes[kept] = logTimes[point];
                logHazards[kept++] = logHazards[point];
            }
        }

        return TabulatedCurve.Through(curves[0].Age, [.. logTimes[..kept]], [.. logHazards[..kept]]);
    }

    /// <summary>The curve that has the hazard of one up to a time left, and the hazard of another after it.</summary>
    public static TabulatedCurve Join(TabulatedCurve near, TabulatedCurve far, double timeLeft)
    {
        var reached = Math.Exp(near.LogHazardAt(Math.Log(timeLeft)));
        var skipped = Math.Exp(far.LogHazardAt(Math.Log(timeLeft)));
        return TabulatedCurve.Of(
            near.Age,
            level => Math.Exp(TabulatedCurve.LogHazards[level]) is var hazard && hazard <= reached
                ? near.LogTimesLeft[level]
                : far.LogTimeLeftAt(Math.Log(hazard - reached + skipped)));
    }

    /// <summary>Moves the logarithm of the time left, and adds an independent normal error to it.</summary>
    public static TabulatedCurve WithError(this TabulatedCurve curve, double mean, double variance) =>
        TabulatedCurve.Of(curve.Age, level =>
        {
            var score = TabulatedCurve.Scores[level];
            var offset = OffsetAt(curve, level);
            var widened = Math.Sqrt((offset * offset) + (score * score * variance));
            return Median(curve) + mean + Math.CopySign(widened, score);
        });

    /// <summary>
    /// The forecast when a share of what the sensors tell is lost. The median moves that share of the way to a forecast
    /// without sensors, and that share of the other's variance is added.
    /// </summary>
    public static TabulatedCurve Towards(this TabulatedCurve curve, TabulatedCurve uninformed, double share) =>
        TabulatedCurve.Of(curve.Age, level =>
        {
            var own = OffsetAt(curve, level);
            var other = OffsetAt(uninformed, level);
            var offset = Math.Sqrt(((1 - share) * own * own) + (share * other * other));
            var median = ((1 - share) * Median(curve)) + (share * Median(uninformed));
            return median + Math.CopySign(offset, TabulatedCurve.Scores[level]);
        });

    /// <summary>
    /// Widens the part of a curve that lies past a time, where no failure has checked it. The chances before that time
    /// stay as they are, and so does the median.
    /// </summary>
    /// <param name="curve">The curve.</param>
    /// <param name="time">The last failure that was seen.</param>
    /// <param name="spread">The standard deviation of the logarithm of a span of time past it.</param>
    public static TabulatedCurve WidenedBeyond(this TabulatedCurve curve, double time, double spread)
    {
        // Late quantiles are stretched from that time. So are early ones, unless the asset is already older.
        var limit = time - curve.Age;
        double LimitAt(int level) => level > TabulatedCurve.MedianLevel ? limit : Math.Max(0, limit);
        double Excess(int level) => Math.Exp(curve.LogTimesLeft[level]) - LimitAt(level);

        // The curve's own spread is measured between the scores 1 and 2, and the two spreads add as variances.
        var perScore = (int)(1 / TabulatedCurve.ScoreStep);
        var atOne = Excess(TabulatedCurve.MedianLevel + perScore);
        if (!(atOne > 0))
        {
            return curve;
        }

        // The early quantiles lie nearest to what was seen, and move half as far.
        static double Reach(double score) => score < 0 ? score / 2 : score;
        var own = Math.Log(Excess(TabulatedCurve.MedianLevel + (2 * perScore)) / atOne);
        var added = double.Hypot(own, spread) - own;
        return TabulatedCurve.Of(curve.Age, level => Excess(level) > 0
            ? Math.Log(LimitAt(level) + (Excess(level) * Math.Exp(added * Reach(TabulatedCurve.Scores[level]))))
            : curve.LogTimesLeft[level]);
    }

    private static double Median(TabulatedCurve curve) => curve.LogTimesLeft[TabulatedCurve.MedianLevel];

    private static double OffsetAt(TabulatedCurve curve, int level) => curve.LogTimesLeft[level] - Median(curve);
}
