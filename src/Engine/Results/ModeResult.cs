using GridCV.Engine.Data;
using GridCV.Engine.Scoring;

namespace GridCV.Engine.Results;

/// <summary>What a sweep found for one failure mode.</summary>
/// <param name="Name">The mode.</param>
/// <param name="Failures">Its failures in the training data.</param>
/// <param name="Candidates">The candidates of its own search, the heads' last. Empty if it had none.</param>
/// <param name="OutOfFold">Its model's held-out predictions, in which other modes count as censoring.</param>
/// <param name="Risks">And its held-out forecasts at common ages.</param>
/// <param name="Channels">The channels that its model takes.</param>
internal sealed record ModeResult(
    string Name,
    int Failures,
    IReadOnlyList<CandidateScore> Candidates,
    IReadOnlyList<ScoredPrediction> OutOfFold,
    IReadOnlyList<RiskForecast> Risks,
    ChannelUse? Channels)
{
    public static ModeResult Of(FailureMode mode, SweepResult? own) => new(
        mode.Name,
        mode.Failures,
        [.. own?.Candidates.Concat(own.HeadCandidates) ?? []],
        own?.OutOfFold ?? [],
        own?.Risks ?? [],
        own?.Channels);
}
