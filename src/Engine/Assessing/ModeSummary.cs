using System.Runtime.CompilerServices;

namespace GridCV.Engine.Assessing;

/// <summary>What a sweep's results say of one failure mode.</summary>
/// <param name="Name">The mode.</param>
/// <param name="Failures">Its failures in the training data.</param>
/// <param name="Assessment">Its model's held-out figures. Null if it has no model.</param>
/// <param name="Blend">The members of that model.</param>
/// <param name="Channels">The channels that it takes.</param>
internal sealed record ModeSummary(
    string Name, int Failures, Assessment? Assessment, IReadOnlyList<BlendMember> Blend, ChannelUse? Channels)
{
    private static readonly ConditionalWeakTable<SweepResult, List<ModeSummary>> OfSweeps = [];

    public static IReadOnlyList<ModeSummary> Of(SweepResult result) => OfSweeps.GetValue(result, sweep =>
    [
        .. sweep.Modes.Zip(sweep.Model.ModeModels?.All ?? [], (mode, stored) => new ModeSummary(
            mode.Name,
            mode.Failures,
            stored.Model is null ? null : Assessment.OfFolds(mode.OutOfFold, mode.Risks, sweep.Metric),
            stored.Model?.Blend ?? [],
            mode.Channels)),
    ]);
}
