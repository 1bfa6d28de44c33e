namespace GridCV.Engine;

/// <summary>How one policy did when it was replayed on assets of known life.</summary>
/// <param name="Rate">
/// The long-run cost of a unit of one asset's running time. Null when too many of the lives outlast the record.
/// </param>
/// <param name="Replacements">The assets that it replaced within the record.</param>
/// <param name="Failures">Those that it let fail.</param>
/// <param name="Cost">The cost of both.</param>
/// <param name="RunningTime">The time for which the assets ran within the record.</param>
public sealed record PolicyOutcome(Estimate? Rate, int Replacements, int Failures, double Cost, double RunningTime);

/// <summary>A model's plan beside three others, all replayed on the same assets.</summary>
/// <param name="Model">The plan, which was chosen on the model's training assets.</param>
/// <param name="FixedAge">The best fixed age of those assets. If no age pays, it runs to failure.</param>
/// <param name="RunToFailure">No planned replacements.</param>
/// <param name="Perfect">Replacing at the last visit before each failure.</param>
public sealed record PolicyComparison(
    PolicyOutcome Model, PolicyOutcome FixedAge, PolicyOutcome RunToFailure, PolicyOutcome Perfect)
{
    /// <summary>What the plan goes by. Where assets differ in that, it is the richest of their rules.</summary>
    public PlanBasis Basis { get; init; }

    /// <summary>The best fixed age. Null if none pays, or if it differs between the assets.</summary>
    public double? BestAge { get; init; }

    /// <summary>The share of the fixed age's cost that the plan saves. Null when either rate is.</summary>
    public Estimate? Saving { get; init; }

    /// <summary>The share of the lives that outlast the record.</summary>
    public double Unseen { get; init; }
}
