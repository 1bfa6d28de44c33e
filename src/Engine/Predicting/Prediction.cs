using GridCV.Engine.Laws;
using GridCV.Engine.Predicting;

namespace GridCV.Engine;

/// <summary>
/// An asset's life distribution, given that it is alive at its age. Every time is finite, and none is below the age.
/// </summary>
public sealed class Prediction
{
    private readonly LifeCurve _curve;
    private readonly Lazy<LifeDistribution> _law;
    private readonly IReadOnlyList<ModeCurve> _modes;

    internal Prediction(
        (string Asset, int Frame) query,
        LifeCurve curve,
        Warnings flags,
        Func<LifeDistribution> law,
        IReadOnlyList<ModeCurve> modes)
    {
        (Asset, Frame) = query;
        _modes = modes;
        Flags = flags;
        _curve = curve;
        _law = new(law);
        LastSeen = curve.Age;
    }

    private Prediction(Prediction other, LifeCurve curve, Warnings flags)
    {
        Asset = other.Asset;
        Frame = other.Frame;
        LastSeen = other.LastSeen;
        Flags = flags;
        _curve = curve;
        _law = other._law;
        _modes = other._modes;
    }

    /// <summary>The asset's name.</summary>
    public string Asset { get; }

    /// <summary>The number of the last frame that the prediction saw.</summary>
    public int Frame { get; }

    /// <summary>The time of that frame; or, in a forecast as of a later time, the age by then.</summary>
    public double Age => _curve.Age;

    /// <summary>The median life.</summary>
    public double Life => Quantile(0.5);

    /// <summary>The median life less the age.</summary>
    public double Remaining => Life - Age;

    /// <summary>
    /// The location of the fitted law before conditioning on the age; on the log scale for the three log laws. For a
    /// blend, it is that of the nearest law of the winner's family.
    /// </summary>
    public double Location => _law.Value.Location;

    /// <summary>The scale of the fitted law, likewise.</summary>
    public double Scale => _law.Value.Scale;

    /// <summary>Reasons for doubting the prediction.</summary>
    public Warnings Flags { get; }

    /// <summary>The likeliest mode of the next failure. Null if the model knows no modes.</summary>
    public string? Mode => _modes.Count == 0 ? null : ModeChances().MaxBy(one => one.Value).Key;

    /// <summary>The age at the last frame.</summary>
    internal double LastSeen { get; private init; }

    internal LifeCurve Curve => _curve;

    /// <summary>The time by which this fraction of such assets has failed.</summary>
    /// <param name="probability">Above 0 and below 1.</param>
    public double Quantile(double probability) => probability is > 0 and < 1
        ? _curve.Quantile(probability)
        : throw new ArgumentOutOfRangeException(nameof(probability), probability, "It must be above 0 and below 1.");

    /// <summary>The central interval that holds the life with this chance.</summary>
    /// <param name="level">Above 0 and below 1.</param>
    public (double Lower, double Upper) Interval(double level = 0.9) => level is > 0 and < 1
        ? _curve.Interval(level)
        : throw new ArgumentOutOfRangeException(nameof(level), level, "It must be above 0 and below 1.");

    /// <summary>The chance of failing within a time, counted from the age.</summary>
    public double ChanceOfFailingWithin(double time) => time >= 0
        ? _curve.Probability(Age + time)
        : throw new ArgumentOutOfRangeException(nameof(time), time, "It must be at least 0.");

    /// <summary>
    /// The chance that the next failure comes within a time, and is of each of <see cref="Model.Modes"/>. They add up
    /// to <see cref="ChanceOfFailingWithin"/>. A part has only its own mode.
    /// </summary>
    public IReadOnlyDictionary<string, double> ModeChancesWithin(double time) => time >= 0
        ? _modes.Select(mode => mode.Name).Zip(ModeRisks.By(Age + time, _curve, _modes)).ToDictionary()
        : throw new ArgumentOutOfRangeException(nameof(time), time, "It must be at least 0.");

    /// <summary>
    /// A machine's prediction from those of its parts, which were made at one time. Its age is its newest part's.
    /// </summary>
    internal static Prediction InSeries(string machine, IReadOnlyList<Prediction> parts, LifeLaw law)
    {
        var newest = parts.MinBy(part => part.Age)!;
        var curves = parts.Select(part => (TabulatedCurve)part._curve with { Age = newest.Age }).ToList();
        var whole = ModeRisks.InSeries(curves);
        var modes = parts.Zip(curves).GroupBy(part => part.First._modes[0].Name, part => part.Second)
            .Select(mode => new ModeCurve(mode.Key, ModeRisks.InSeries([.. mode])));
        var flags = parts.Aggregate(Warnings.None, (all, part) => all | part.Flags);
        return new((machine, newest.Frame), whole, flags, () => LifeDistribution.NearestTo(whole, law), [.. modes])
        {
            LastSeen = newest.LastSeen,
        };
    }

    /// <summary>The chance that the next failure, whenever it comes, is of each mode.</summary>
    internal IReadOnlyDictionary<string, double> ModeChances() => ModeChancesWithin(Quantile(1 - 1e-5) - Age);

    internal Prediction With(Warnings flags) => new(this, _curve, Flags | flags);

    /// <summary>The prediction, given that the asset is still running at an age. An earlier age adds nothing.</summary>
    internal Prediction AliveAt(double age) => age > Age ? new(this, _curve.AliveAt(age), Flags) : this;
}
