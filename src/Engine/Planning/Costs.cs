namespace GridCV.Engine.Planning;

/// <summary>What it costs to renew an asset.</summary>
/// <param name="Failure">After it has failed, all told.</param>
/// <param name="Replacement">Before it has.</param>
internal readonly record struct Costs(double Failure, double Replacement)
{
    /// <summary>What a failure adds to the cost of the renewal, which is paid sooner or later in any case.</summary>
    public double Penalty => Failure - Replacement;
}

/// <summary>The chances to replace an asset.</summary>
/// <param name="Every">The time between two decisions.</param>
/// <param name="Lead">The time from a decision to the replacement.</param>
internal readonly record struct Visits(double Every, double Lead)
{
    /// <summary>The time from now at which an asset is replaced, if that is decided so many visits from now.</summary>
    public double ReplacementAfter(int visits) => (visits * Every) + Lead;

    /// <summary>No more than a number of visits in a time, which bounds the work of a replay.</summary>
    public Visits AtMost(int count, double time) => this with { Every = Every * Math.Ceiling(time / count / Every) };
}
