using GridCV.Engine.Data;
using GridCV.Engine.Options;
using GridCV.Engine.Predicting;

namespace GridCV.Engine.Jobs;

/// <summary>One forecast of a held-out asset.</summary>
/// <param name="Asset">The asset.</param>
/// <param name="Frame">The number of the newest frame that the forecast sees.</param>
/// <param name="IsRisk">
/// True at a common age, where risks are judged; false at a fraction of the stream's length.
/// </param>
internal readonly record struct HeldOutCut(Asset Asset, int Frame, bool IsRisk);

/// <summary>
/// Where a job cuts its held-out streams. Cuts at fractions of a stream's length suit point errors. They make the age
/// depend on the life, so risks are judged at ages that are common to the fleet.
/// </summary>
internal sealed class HeldOutCuts
{
    private readonly Timeline _timeline;
    private readonly ProtocolRules _rules;
    private readonly IReadOnlyList<double> _fractions;
    private readonly int[] _commonAges;

    public HeldOutCuts(Dataset dataset, SweepOptions options)
    {
        _timeline = dataset.Timeline;
        _rules = options.Fit.Rules;
        _fractions = _rules.ScoreAt(options.ScoreAt);
        _commonAges = _rules.UsesWholeStreams ? [] : CommonAges.ForRisks([.. dataset.Assets.Select(AtFractions)]);
    }

    /// <summary>The forecasts of some assets, in the order of the queries that <see cref="CutsOf"/> gives.</summary>
    public IEnumerable<HeldOutCut> Of(IEnumerable<Asset> assets) => assets.SelectMany(asset =>
    {
        var atFractions = AtFractions(asset).Counts.Count;
        return CutsOf(asset).Counts.Select(
            (count, i) => new HeldOutCut(asset, asset.FrameNumbers.Span[count - 1], IsRisk: i >= atFractions));
    });

    public Cuts CutsOf(Asset asset) => new(asset, [.. AtFractions(asset).Counts, .. AtCommonAges(asset)]);

    private Cuts AtFractions(Asset asset) => Cuts.ForScoring(asset, _rules, _fractions, _timeline);

    /// <summary>
    /// The first frame at or after each age. The last one before it would favour the frame before a failure.
    /// </summary>
    private IEnumerable<int> AtCommonAges(Asset asset) =>
        _commonAges.Select(age => asset.CountUpTo(age - 1) + 1).Distinct().Where(count => count <= asset.FrameCount
            && _timeline.TimeOf(asset.FrameNumbers.Span[count - 1]) + (1e-9 * _timeline.Interval) < asset.Life);
}
