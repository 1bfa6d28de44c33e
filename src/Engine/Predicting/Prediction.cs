using GridCV.Engine.Laws;
using GridCV.Engine.Predicting;

namespace GridCV.Engine;

/// <summary>
/// An asset's life distribution, given that it is alive at its age. Every time is finite, and none is below the age.
/// </summary>
public sealed class Prediction
{
    private readonly LifeDistribution _distribution;

    internal Prediction(Query query, double age, Forecast forecast)
    {
        Asset = query.Asset.Name;
        Frame = query.Frame;
        Flags = forecast.Flags;
        _distribution = forecast.Distribution with { AliveAt = age };
    }

    /// <summary>The asset's name.</summary>
    public string Asset { get; }

    /// <summary>The number of the last frame that the prediction saw.</summary>
    public int Frame { get; }

    /// <summary>The time of that frame.</summary>
    public double Age => _distribution.AliveAt;

    /// <summary>The median life.</summary>
    public double Life => Quantile(0.5);

    /// <summary>The median life less the age.</summary>
    public double Remaining => Life - Age;

    /// <summary>
    /// The location of the fitted law before conditioning on the age; on the log scale for the three log laws.
    /// </summary>
    public double Location => _distribution.Location;

    /// <summary>The scale of the fitted law, likewise.</summary>
    public double Scale => _distribution.Scale;

    /// <summary>Reasons for doubting the prediction.</summary>
    public Warnings Flags { get; }

    /// <summary>The time by which this fraction of such assets has failed.</summary>
    /// <param name="probability">Above 0 and below 1.</param>
    public double Quantile(double probability) => probability is > 0 and < 1
        ? _distribution.Quantile(probability)
        : throw new ArgumentOutOfRangeException(nameof(probability), probability, "It must be above 0 and below 1.");

    /// <summary>The central interval that holds the life with this chance.</summary>
    /// <param name="level">Above 0 and below 1.</param>
    public (double Lower, double Upper) Interval(double level = 0.9) => level is > 0 and < 1
        ? _distribution.Interval(level)
        : throw new ArgumentOutOfRangeException(nameof(level), level, "It must be above 0 and below 1.");

    /// <summary>The chance of failing within a time, counted from the age.</summary>
    public double ChanceOfFailingWithin(double time) => time >= 0
        ? _distribution.Probability(Age + time)
        : throw new ArgumentOutOfRangeException(nameof(time), time, "It must be at least 0.");
}
