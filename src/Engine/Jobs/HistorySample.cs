using System.IO.Hashing;
using System.Text;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Jobs;

/// <summary>
/// The held-out assets whose forecasts a model keeps, and the ages at which those are made. A large fleet gives a
/// case-cohort sample, so that the model stays small and rare failures are all kept.
/// </summary>
internal sealed class HistorySample
{
    /// <summary>About this many failed assets are kept, and as many that still run.</summary>
    private const double EachKind = 120;

    /// <summary>A long stream is forecast this many times. That is about once in each hundredth of a life.</summary>
    private const int Steps = 96;

    private readonly double _failedShare;
    private readonly double _runningShare;
    private readonly int _step;

    public HistorySample(Dataset dataset, int folds)
    {
        var failures = dataset.Assets.Count(asset => asset.Failed);
        Folds = (int)Math.Min(folds, Math.Ceiling(folds * EachKind / failures));
        var wanted = EachKind * folds / Folds;
        _failedShare = Math.Min(1, wanted / failures);
        _runningShare = Math.Min(_failedShare, wanted / (dataset.Assets.Count - failures));

        double[] lengths =
            [.. dataset.Assets.Select(asset => asset.LastFrame - asset.FrameNumbers.Span[0] + 1.0).Order()];
        _step = (int)Math.Ceiling(Math.Max(Quantiles.OfSorted(lengths, 0.9), lengths[^1] / 4) / Steps);
    }

    /// <summary>How many of the leading folds give histories.</summary>
    public int Folds { get; }

    /// <summary>How many of those folds' assets this one stands for. It is 0 for one that is left out.</summary>
    public double WeightOf(Asset asset)
    {
        var share = asset.Failed ? _failedShare : _runningShare;
        return XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(asset.Name)) <= share * uint.MaxValue ? 1 / share : 0;
    }

    /// <summary>The asset's first frame number, and the multiples of one step that follow.</summary>
    public IEnumerable<int> AgesOf(Asset asset)
    {
        var last = WeightOf(asset) > 0 ? asset.LastFrame : 0;
        for (var age = asset.FrameNumbers.Span[0]; age <= last; age = ((age / _step) + 1) * _step)
        {
            yield return age;
        }
    }
}
