using System.IO.Hashing;
using System.Text;
using GridCV.Engine.Data;
using GridCV.Engine.Options;
using GridCV.Engine.Predicting;

namespace GridCV.Engine.Jobs;

/// <summary>One forecast of a held-out asset.</summary>
/// <param name="Asset">The asset.</param>
/// <param name="Frame">The number of the newest frame that the forecast sees.</param>
/// <param name="Age">The time of that frame.</param>
/// <param name="IsRisk">
/// True at a common age, where risks are judged; false at a fraction of the stream's length.
/// </param>
internal readonly record struct HeldOutCut(Asset Asset, int Frame, double Age, bool IsRisk);

/// <summary>
/// Where a job cuts its held-out streams. Cuts at fractions of a stream's length suit point errors. They make the age
/// depend on the life, so risks are judged at ages that are common to the fleet.
/// </summary>
internal sealed class HeldOutCuts
{
    /// <summary>A fleet that would give several times as many forecasts of risk leaves some of them out.</summary>
    private const int MaxRisks = 8000;

    private readonly Timeline _timeline;
    private readonly ProtocolRules _rules;
    private readonly IReadOnlyList<double> _fractions;
    private readonly int[] _commonAges;
    private readonly int _stride;
    private readonly HistorySample? _histories;

    /// <param name="dataset">The data.</param>
    /// <param name="options">The options of the sweep.</param>
    /// <param name="isHistory">Whether the common ages are those of a <see cref="HistorySample"/>.</param>
    public HeldOutCuts(Dataset dataset, SweepOptions options, bool isHistory = false)
    {
        _histories = isHistory ? new HistorySample(dataset, options.Folds) : null;
        _timeline = dataset.Timeline;
        _rules = options.Fit.Rules;
        _fractions = _rules.ScoreAt(options.ScoreAt);
        _commonAges = _rules.UsesWholeStreams ? [] : CommonAges.ForRisks([.. dataset.Assets.Select(AtFractions)]);
        _stride = Math.Clamp(dataset.Assets.Count * _commonAges.Length / MaxRisks, 1, Math.Max(1, _commonAges.Length));
    }

    /// <summary>The forecasts of some assets, in the order of the queries that <see cref="CutsOf"/> gives.</summary>
    public IEnumerable<HeldOutCut> Of(IEnumerable<Asset> assets) => assets.SelectMany(asset =>
    {
        var atFractions = AtFractions(asset).Counts.Count;
        return CutsOf(asset).Counts.Select(count => asset.FrameNumbers.Span[count - 1])
            .Select((frame, i) => new HeldOutCut(asset, frame, _timeline.TimeOf(frame), IsRisk: i >= atFractions));
    });

    public Cuts CutsOf(Asset asset) => new(asset, [.. AtFractions(asset).Counts, .. AtCommonAges(asset)]);

    private Cuts AtFractions(Asset asset) => Cuts.ForScoring(asset, _rules, _fractions, _timeline);

    /// <summary>
    /// The first frame at or after each age. The last one before it would favour the frame before a failure.
    /// </summary>
    private IEnumerable<int> AtCommonAges(Asset asset) =>
        (_histories?.AgesOf(asset) ?? AgesOf(asset)).Select(age => asset.CountUpTo(age - 1) + 1).Distinct()
        .Where(count => count <= asset.FrameCount
            && _timeline.TimeOf(asset.FrameNumbers.Span[count - 1]) + (1e-9 * _timeline.Interval) < asset.Life);

    /// <summary>Which ages an asset of a large fleet skips follows from its name, and not from its life.</summary>
    private IEnumerable<int> AgesOf(Asset asset)
    {
        var phase = XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(asset.Name)) % _stride;
        return _commonAges.Where((_, i) => i % _stride == phase);
    }
}
