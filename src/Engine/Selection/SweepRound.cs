namespace GridCV.Engine;

/// <summary>One round of a sweep.</summary>
/// <param name="Alphas">The alphas that were new in this round.</param>
/// <param name="Best">The winner over this round and those before it.</param>
public sealed record SweepRound(IReadOnlyList<double> Alphas, CandidateScore Best);
