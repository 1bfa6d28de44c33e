using GridCV.Engine.Laws;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;

namespace GridCV.Engine.Regression;

/// <summary>
/// What became of the training assets, by their place in the batches. Places past the last asset hold zeros.
/// </summary>
internal sealed class TrainingLives
{
    private readonly LaneBuffer _logTimes;

    public TrainingLives(IReadOnlyList<Asset> assets, BatchLayout layout)
    {
        Times = new(layout.Batches);
        _logTimes = new(layout.Batches);
        Present = new(layout.Batches);
        Failed = new bool[layout.Count];
        FailedLanes = new(layout.Batches);
        for (var place = 0; place < layout.Count; place++)
        {
            var asset = assets[layout.Order[place]];
            Times.Values[place] = asset.Life!.Value;
            _logTimes.Values[place] = Math.Log(asset.Life.Value);
            Present.Values[place] = 1;
            Failed[place] = asset.Failed;
            FailedLanes.Values[place] = asset.Failed ? 1 : 0;
        }

        Failures = Failed.Count(failed => failed);
        LongestFirst = [.. Enumerable.Range(0, Count).OrderByDescending(place => Times.Values[place])];
    }

    public LaneBuffer Times { get; }

    /// <summary>1 at each place that holds an asset.</summary>
    public LaneBuffer Present { get; }

    public bool[] Failed { get; }

    /// <summary>1 at each place whose asset failed.</summary>
    public LaneBuffer FailedLanes { get; }

    public int Count => Failed.Length;

    public int Failures { get; }

    /// <summary>The places, by falling life.</summary>
    public int[] LongestFirst { get; }

    /// <summary>The lives on the scale where the law is a location-scale family: the paper's y.</summary>
    public LaneBuffer Responses(LifeLaw law) => law.IsLogarithmic() ? _logTimes : Times;

    /// <summary>Whether least squares is the maximum-likelihood fit.</summary>
    public bool IsLeastSquares(LifeLaw law) => law.Standard() == StandardLaw.Normal && Failures == Count;
}
