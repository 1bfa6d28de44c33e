namespace GridCV.Engine;

/// <summary>A way to turn the fitted factors' projections into a forecast.</summary>
public enum HeadKind
{
    /// <summary>A regression at the asset's age, on the cores of the training assets that outlived it.</summary>
    Landmark,

    /// <summary>Small neural networks that learn the hazard from all ages at once.</summary>
    Network,

    /// <summary>Extra trees that learn the hazard from all ages at once.</summary>
    Forest,

    /// <summary>The training lives alone, with no sensors. It joins every blend without being asked for.</summary>
    Age,

    /// <summary>A head of your own: an <c>IHead</c> that was added to the <c>HeadRegistry</c>.</summary>
    Custom,
}
