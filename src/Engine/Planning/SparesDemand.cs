namespace GridCV.Engine;

/// <summary>The parts that a plan needs from now up to and including some time.</summary>
/// <param name="Until">That time, counted from now.</param>
/// <param name="Parts">All renewals, counting those of the parts that are put in meanwhile.</param>
/// <param name="Replacements">Those that are planned.</param>
/// <param name="Failures">Those that follow a failure.</param>
/// <param name="ByMode">The renewals for each failure mode. Empty if the model knows none.</param>
public sealed record SparesDemand(
    double Until,
    Estimate Parts,
    Estimate Replacements,
    Estimate Failures,
    IReadOnlyDictionary<string, Estimate> ByMode);
