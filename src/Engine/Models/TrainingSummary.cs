using GridCV.Engine.Explaining;
using GridCV.Engine.Packing;

namespace GridCV.Engine.Models;

/// <summary>What a model keeps of its training data whatever its candidate.</summary>
internal sealed class TrainingSummary
{
    private readonly Fingerprint[] _fingerprints;
    private readonly TrainingCoverage? _coverage;
    private readonly ReferenceStream[]? _references;
    private readonly FleetProfile? _profile;
    private readonly double? _missingShare;

    public TrainingSummary(Dataset dataset, FitOptions options)
    {
        _fingerprints = [.. dataset.Assets.Select(asset => Fingerprint.OfPrefixes(asset).Last())];
        if (!options.Rules.UsesWholeStreams)
        {
            _coverage = TrainingCoverage.Of(dataset.Assets);
            _references = dataset.Channels is null ? null : ReferenceStream.Choose(dataset);
            _profile = FleetProfile.Learn(dataset);
            _missingShare = dataset.Channels is null
                ? 1 - dataset.Assets.Average(asset => Holes.ObservedFraction(asset.Values.Span))
                : null;
        }
    }

    public ModelState AddTo(ModelState state) => state with
    {
        Training = [.. state.Training.Select((asset, index) => asset with { Fingerprint = _fingerprints[index] })],
        Coverage = _coverage,
        References = _references,
        Profile = state.UsedChannels() is { } used && _profile is not null
            ? _profile with { Signals = [.. _profile.Signals.Where(one => used.Contains(one.Signal.Row))] }
            : _profile,
        MissingShare = _missingShare,
    };
}
