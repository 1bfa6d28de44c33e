namespace GridCV.Engine.Laws;

/// <summary>The distribution of an asset's life, given that it is alive at some age.</summary>
internal abstract record LifeCurve
{
    /// <summary>Lives are held within this, so that a wild extrapolation is still a finite number.</summary>
    protected const double Longest = 1e30;

    /// <summary>The age that the asset is known to have reached.</summary>
    public double Age { get; init; } = double.NegativeInfinity;

    /// <summary>False if the asset's values were too large to compute with.</summary>
    public abstract bool IsFinite();

    /// <summary>The time by which this fraction of such assets has failed.</summary>
    public abstract double Quantile(double probability);

    /// <summary>The logarithm of the chance of outliving a time.</summary>
    public abstract double LogSurvival(double time);

    /// <summary>The logarithm of the density of failing at a time, in the lives' unit.</summary>
    public abstract double LogDensity(double time);

    /// <summary>The curve, given that the asset reaches a later age.</summary>
    public virtual LifeCurve AliveAt(double age) => this with { Age = age };

    public (double Lower, double Upper) Interval(double level) =>
        (Quantile((1 - level) / 2), Quantile((1 + level) / 2));

    /// <summary>The chance of having failed by a time.</summary>
    public double Probability(double time) => Math.Clamp(1 - Math.Exp(LogSurvival(time)), 0, 1);

    /// <summary>
    /// The log-density of failing at a time or, for a censored asset, the log-chance of outliving it.
    /// </summary>
    public double LogLikelihood(double time, bool failed) => failed ? LogDensity(time) : Math.Min(0, LogSurvival(time));
}
