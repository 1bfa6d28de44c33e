namespace GridCV.Engine.Laws;

/// <summary>
/// A location-scale law of life, with a small-sample allowance, given that the asset is alive at some age.
/// </summary>
/// <param name="Law">The family.</param>
/// <param name="Location">The location, on the log scale for a log law.</param>
/// <param name="Scale">The scale, likewise.</param>
/// <param name="Freedom">The degrees of freedom behind the scale; infinity for no allowance.</param>
internal readonly record struct LifeDistribution(
    LifeLaw Law, double Location, double Scale, double Freedom = double.PositiveInfinity)
{
    /// <summary>Lives are held within this, so that a wild extrapolation is still a finite number.</summary>
    private const double Longest = 1e30;

    /// <summary>The age that the asset is known to have reached.</summary>
    public double AliveAt { get; init; } = double.NegativeInfinity;

    /// <summary>Wallace's constant in the normalising transform of Student's t.</summary>
    private double Shrink => ((8 * Freedom) + 1) / ((8 * Freedom) + 3);

    /// <summary>The time by which this fraction of such assets has failed.</summary>
    public double Quantile(double probability)
    {
        var z = Widen(Law.Standard().FromLogSurvival(LogSurvival(AliveAt) + Math.Log(1 - probability)));
        var response = Location + (Scale * z);
        return Math.Max(AliveAt, Math.Clamp(Law.IsLogarithmic() ? Math.Exp(response) : response, -Longest, Longest));
    }

    public (double Lower, double Upper) Interval(double level) =>
        (Quantile((1 - level) / 2), Quantile((1 + level) / 2));

    /// <summary>The chance of having failed by a time.</summary>
    public double Probability(double time) => Math.Clamp(1 - Math.Exp(LogSurvival(time) - LogSurvival(AliveAt)), 0, 1);

    /// <summary>The log-density of failing at a time, in the lives' unit; or the log-chance of surviving it.</summary>
    public double LogLikelihood(double time, bool failed)
    {
        if (!failed)
        {
            return Math.Min(0, LogSurvival(time) - LogSurvival(AliveAt));
        }

        var t = Standardize(time);
        var z = Narrow(t);
        var slope =
            double.IsInfinity(Freedom) ? 1
                : Math.Abs(t) < 1e-4 ? Shrink
                : Shrink * Shrink * t / (z * (1 + (t * t / Freedom)));
        var stretch = slope / (Law.IsLogarithmic() ? Scale * time : Scale);
        return Math.Log(stretch) - Law.Standard().Loss(z, failed: true).Value - LogSurvival(AliveAt);
    }

    private double LogSurvival(double time) =>
        time <= (Law.IsLogarithmic() ? 0 : double.MinValue) ? 0 : Law.Standard().LogSurvival(Narrow(Standardize(time)));

    private double Standardize(double time) =>
        Math.Clamp(((Law.IsLogarithmic() ? Math.Log(time) : time) - Location) / Scale, -1e100, 1e100);

    /// <summary>
    /// Maps a Student t variate to the normal one with the same tail area, nearly: z = c sqrt(n log(1 + t^2 / n)). It
    /// has a closed inverse, and it fattens the tails of the other laws in the same way.
    /// </summary>
    private double Narrow(double t) =>
        double.IsInfinity(Freedom)
            ? t
            : Math.CopySign(Shrink * Math.Sqrt(Freedom * Math.Log(1 + (t * t / Freedom))), t);

    private double Widen(double z) =>
        double.IsInfinity(Freedom)
            ? z
            : Math.CopySign(Math.Sqrt(Freedom * (Math.Exp(z * z / (Shrink * Shrink * Freedom)) - 1)), z);
}
