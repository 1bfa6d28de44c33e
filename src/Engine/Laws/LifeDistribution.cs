namespace GridCV.Engine.Laws;

/// <summary>A location-scale law of life.</summary>
/// <param name="Law">The family.</param>
/// <param name="Location">The location before conditioning on the age, on the log scale for a log law.</param>
/// <param name="Scale">The scale, likewise.</param>
internal sealed record LifeDistribution(LifeLaw Law, double Location, double Scale) : LifeCurve
{
    private static readonly double[] MatchedProbabilities = [0.05, 0.25, 0.5, 0.75, 0.95];

    /// <summary>The law of a family whose quantiles, given the curve's age, are nearest to those of a curve.</summary>
    public static LifeDistribution NearestTo(LifeCurve curve, LifeLaw law)
    {
        const int Rounds = 40;
        var responses =
            Array.ConvertAll(MatchedProbabilities, p => law.ResponseOf(Math.Max(curve.Quantile(p), 1e-300)));
        var minScale = 1e-12 * Math.Max(1, Math.Abs(responses[0]));

        // The standard quantiles depend on how much of the law lies below the age, so the line is refitted in turns.
        var nearest = new LifeDistribution(law, responses[0], minScale);
        for (var round = 0; round < Rounds; round++)
        {
            var standard = Array.ConvertAll(MatchedProbabilities, p => nearest.StandardQuantile(Math.Log(1 - p)));
            var (location, scale) = MathNet.Numerics.Fit.Line(standard, responses);
            nearest = new LifeDistribution(law, location, Math.Max(scale, minScale)) { Age = curve.Age };
        }

        return nearest;
    }

    public override bool IsFinite() => double.IsFinite(Location + Scale);

    public override double Quantile(double probability) => TimeAt(Math.Log(1 - probability));

    /// <summary>The time that is outlived with this log-chance.</summary>
    public double TimeAt(double logSurvival) => TimeFromNewAt(LogSurvivalFromNew(Age) + logSurvival);

    /// <summary>The same for the chance of a new asset. It is never below the age.</summary>
    public double TimeFromNewAt(double logSurvival)
    {
        var response = Location + (Scale * Law.Standard().FromLogSurvival(logSurvival));
        return Math.Max(Age, Math.Clamp(Law.IsLogarithmic() ? Math.Exp(response) : response, -Longest, Longest));
    }

    public override double LogSurvival(double time) => LogSurvivalFromNew(time) - LogSurvivalFromNew(Age);

    public override double LogDensity(double time)
    {
        var stretch = 1 / (Law.IsLogarithmic() ? Scale * time : Scale);
        return Math.Log(stretch) - Law.Standard().Loss(Standardize(time), failed: true).Value - LogSurvivalFromNew(Age);
    }

    public double LogSurvivalFromNew(double time) =>
        time <= (Law.IsLogarithmic() ? 0 : double.MinValue) ? 0 : Law.Standard().LogSurvival(Standardize(time));

    private double StandardQuantile(double logSurvival) =>
        Law.Standard().FromLogSurvival(LogSurvivalFromNew(Age) + logSurvival);

    private double Standardize(double time) => Math.Clamp((Law.ResponseOf(time) - Location) / Scale, -1e100, 1e100);
}
