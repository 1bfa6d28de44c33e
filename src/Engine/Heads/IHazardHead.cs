namespace GridCV.Engine.Heads;

/// <summary>A method, with its settings, that learns a piecewise-constant hazard of the time left.</summary>
internal interface IHazardHead
{
    /// <summary>Fits on the calling thread. Equal rows and seeds give equal bits.</summary>
    HazardModel Fit(HazardRows rows, int seed, CancellationToken cancellationToken);
}
