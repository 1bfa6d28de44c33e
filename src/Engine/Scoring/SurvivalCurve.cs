namespace GridCV.Engine.Scoring;

/// <summary>
/// The Kaplan-Meier curve of the training lives: all that can be said of an asset from its age alone.
/// </summary>
internal sealed class SurvivalCurve
{
    private readonly double[] _times;
    private readonly double[] _surviving;

    public SurvivalCurve(IEnumerable<Asset> training)
    {
        // At equal times failures come first, since the censored assets were still at risk then.
        Asset[] sorted = [.. training.OrderBy(asset => asset.Life!.Value).ThenBy(asset => !asset.Failed)];
        _times = Array.ConvertAll(sorted, asset => asset.Life!.Value);
        _surviving = new double[sorted.Length];
        var share = 1.0;
        for (var i = 0; i < sorted.Length; i++)
        {
            share *= sorted[i].Failed ? 1 - (1.0 / (sorted.Length - i)) : 1;
            _surviving[i] = share;
        }
    }

    /// <summary>
    /// The median life of assets that reach an age; the longest life seen, or the age, if the curve does not fall so
    /// far.
    /// </summary>
    public double MedianLife(double age)
    {
        var next = Array.FindIndex(_times, time => time > age);
        if (next < 0)
        {
            return age;
        }

        var half = (next == 0 ? 1 : _surviving[next - 1]) / 2;
        var median = Array.FindIndex(_surviving, next, share => share <= half * (1 + 1e-12));
        return _times[median < 0 ? ^1 : median];
    }
}
