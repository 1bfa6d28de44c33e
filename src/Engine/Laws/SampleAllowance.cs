namespace GridCV.Engine.Laws;

/// <summary>
/// Widens a fitted curve for the error of its own estimates, as Student's t widens the normal. Every asset tells of the
/// early tail, but only failures tell of the late one, so each tail has its own degrees of freedom.
/// </summary>
/// <param name="Spread">What the width is multiplied by, such as the root of 1 plus the leverage.</param>
/// <param name="EarlyFreedom">The assets, less the parameters.</param>
/// <param name="LateFreedom">The failures, less the parameters.</param>
internal readonly record struct SampleAllowance(double Spread, double EarlyFreedom, double LateFreedom)
{
    private const double MinFreedom = 3;

    /// <summary>A wider spread of the logarithm of the time left would put the far quantiles past any use.</summary>
    private const double MaxStretch = 4;

    /// <summary>Student's t quantile at a normal score, by the inverse of Wallace's normalising transform.</summary>
    public static double StudentQuantile(double score, double freedom)
    {
        var shrink = ((8 * freedom) + 1) / ((8 * freedom) + 3);
        return Math.CopySign(Math.Sqrt(freedom * (Math.Exp(score * score / (shrink * shrink * freedom)) - 1)), score);
    }

    /// <summary>
    /// Moves each quantile of the log time left away from the median, by the ratio of t to the normal.
    /// </summary>
    public TabulatedCurve Widen(TabulatedCurve curve)
    {
        var allowance = this;
        var median = curve.LogTimesLeft[TabulatedCurve.MedianLevel];
        return TabulatedCurve.Of(
            curve.Age,
            level =>
                median + ((curve.LogTimesLeft[level] - median) * allowance.StretchAt(TabulatedCurve.Scores[level])));
    }

    private double StretchAt(double score)
    {
        var freedom = Math.Max(MinFreedom, score < 0 ? EarlyFreedom : LateFreedom);
        return score == 0 ? 1 : Math.Min(MaxStretch, Spread * StudentQuantile(score, freedom) / score);
    }
}
