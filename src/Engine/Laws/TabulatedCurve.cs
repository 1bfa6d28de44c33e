using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;
using GridCV.Engine.Data;

namespace GridCV.Engine.Laws;

/// <summary>
/// A life curve of any shape, held as the quantiles of the time left at fixed normal scores. Between two quantiles the
/// logarithm of the cumulative hazard is linear in that of the time left, so the curve is Weibull piece by piece.
/// </summary>
/// <param name="LogTimesLeft">The logarithm of the time left at each of <see cref="Scores"/>, strictly rising.</param>
internal sealed record TabulatedCurve([property: JsonConverter(typeof(Base64Array<float>))] float[] LogTimesLeft)
    : LifeCurve
{
    public const int Levels = 37;
    public const int MedianLevel = Levels / 2;

    /// <summary>The distance between two neighbouring <see cref="Scores"/>.</summary>
    public const double ScoreStep = 0.25;

    private const double MaxLogTime = 69;

    private static readonly double[] AllScores = [.. Enumerable.Range(-MedianLevel, Levels).Select(i => i * ScoreStep)];
    private static readonly double[] AllLogHazards = Array.ConvertAll(AllScores, LogHazardOf);
    private static readonly double[] AllHazards = Array.ConvertAll(AllLogHazards, Math.Exp);

    /// <summary>The normal score of each level: from -4.5, a chance of 3 in a million, to 4.5.</summary>
    public static ReadOnlySpan<double> Scores => AllScores;

    /// <summary>The logarithm of the cumulative hazard at each level.</summary>
    public static ReadOnlySpan<double> LogHazards => AllLogHazards;

    /// <summary>The logarithm of the cumulative hazard at which the chance of failure has this normal score.</summary>
    public static double LogHazardOf(double score) =>
        Math.Log(Math.Max(1e-300, -StandardLaw.Normal.LogSurvival(score)));

    /// <param name="age">The asset's age.</param>
    /// <param name="logTimeLeftAt">
    /// Gives the logarithm of the time left at a level. It is asked in rising order.
    /// </param>
    public static TabulatedCurve Of(double age, Func<int, double> logTimeLeftAt)
    {
        var logTimes = new float[Levels];
        var previous = float.NegativeInfinity;
        for (var level = 0; level < Levels; level++)
        {
            var logTime = (float)Math.Clamp(logTimeLeftAt(level), -MaxLogTime, MaxLogTime);
            previous = Math.Max(logTime, previous + 1e-5f);
            logTimes[level] = previous;
        }

        return new TabulatedCurve(logTimes) { Age = age };
    }

    public static TabulatedCurve Of(LifeDistribution law)
    {
        var alive = law.LogSurvivalFromNew(law.Age);
        return Of(law.Age, level => Math.Log(law.TimeFromNewAt(alive - AllHazards[level]) - law.Age));
    }

    /// <summary>The curve through some points, which rise in both coordinates.</summary>
    public static TabulatedCurve Through(double age, double[] logTimesLeft, double[] logHazards) =>
        Of(age, level => Interpolate<double, double>(logHazards, logTimesLeft, AllLogHazards[level]).Value);

    public override bool IsFinite() => float.IsFinite(LogTimesLeft[^1]);

    public override double Quantile(double probability) =>
        Age + Math.Min(Longest, Math.Exp(LogTimeLeftAt(Math.Log(-Math.Log(1 - probability)))));

    /// <summary>
    /// An asset that has outlived the whole table keeps the hazard that the table ends with.
    /// </summary>
    public override LifeCurve AliveAt(double age)
    {
        var passed = Math.Min(age - Age, Math.Exp(LogTimesLeft[^1]));
        var reached = Math.Exp(LogHazardAt(Math.Log(passed)));
        return Of(age, level =>
        {
            var timeLeft = Math.Exp(LogTimeLeftAt(Math.Log(reached + AllHazards[level])));
            return Math.Log(Math.Max(0, timeLeft - passed));
        });
    }

    public override double LogSurvival(double time) => time > Age ? -Math.Exp(LogHazardAt(Math.Log(time - Age))) : 0;

    /// <summary>A failure at the very age has the density that the curve starts with.</summary>
    public override double LogDensity(double time)
    {
        var logTime = time > Age ? Math.Log(time - Age) : LogTimesLeft[0] - 1;
        var (logHazard, slope) = Interpolate<float, double>(LogTimesLeft, AllLogHazards, logTime);
        return Math.Log(slope) + logHazard - logTime - Math.Exp(Math.Min(logHazard, MaxLogTime));
    }

    public double LogHazardAt(double logTimeLeft) =>
        Math.Min(MaxLogTime, Interpolate<float, double>(LogTimesLeft, AllLogHazards, logTimeLeft).Value);

    /// <summary><see cref="LogHazardAt"/> for many rising times, in one walk along the curve.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LogHazardsAt(ReadOnlySpan<double> logTimesLeft, Span<double> logHazards)
    {
        var low = 0;
        var slope = 1.0;
        var next = 0;
        for (var i = 0; i < logTimesLeft.Length; i++)
        {
            while (next < Levels - 1 && LogTimesLeft[next] < logTimesLeft[i])
            {
                low = next++;
                slope = (AllLogHazards[next] - AllLogHazards[low]) / ((double)LogTimesLeft[next] - LogTimesLeft[low]);
            }

            logHazards[i] = Math.Min(MaxLogTime, AllLogHazards[low] + (slope * (logTimesLeft[i] - LogTimesLeft[low])));
        }
    }

    public double LogTimeLeftAt(double logHazard) =>
        Interpolate<double, float>(AllLogHazards, LogTimesLeft, logHazard).Value;

    /// <summary>
    /// Linear interpolation. Below the first point the slope is 1, which is a constant hazard. Above the last, the last
    /// piece goes on.
    /// </summary>
    private static (double Value, double Slope) Interpolate<TX, TY>(ReadOnlySpan<TX> xs, ReadOnlySpan<TY> ys, double x)
        where TX : INumber<TX>
        where TY : INumber<TY>
    {
        var first = double.CreateTruncating(xs[0]);
        if (x <= first || xs.Length == 1)
        {
            return (double.CreateTruncating(ys[0]) + (x - first), 1);
        }

        var low = 0;
        var high = xs.Length - 1;
        while (high - low > 1)
        {
            var middle = (low + high) / 2;
            if (double.CreateTruncating(xs[middle]) < x)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        var left = double.CreateTruncating(xs[low]);
        var bottom = double.CreateTruncating(ys[low]);
        var slope = (double.CreateTruncating(ys[high]) - bottom) / (double.CreateTruncating(xs[high]) - left);
        return (bottom + (slope * (x - left)), slope);
    }
}
