using GridCV.Engine.Explaining;

namespace GridCV.Engine.Models;

/// <summary>What a model keeps of its training data whatever its candidate.</summary>
internal sealed class TrainingSummary
{
    private readonly Fingerprint[] _fingerprints;
    private readonly TrainingCoverage? _coverage;
    private readonly ReferenceStream[]? _references;
    private readonly FleetProfile? _profile;

    public TrainingSummary(Dataset dataset, FitOptions options)
    {
        _fingerprints = [.. dataset.Assets.Select(asset => Fingerprint.OfPrefixes(asset).Last())];
        if (!options.Rules.UsesWholeStreams)
        {
            _coverage = TrainingCoverage.Of(dataset.Assets);
            _references = dataset.Channels is null ? null : ReferenceStream.Choose(dataset);
            _profile = FleetProfile.Learn(dataset);
        }
    }

    public ModelState AddTo(ModelState state) => state with
    {
        Training = [.. state.Training.Select((asset, index) => asset with { Fingerprint = _fingerprints[index] })],
        Coverage = _coverage,
        References = _references,
        Profile = _profile,
    };
}
