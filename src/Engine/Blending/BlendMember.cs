using GridCV.Engine.Options;

namespace GridCV.Engine;

/// <summary>One of the forecasts that a model takes the weighted mean of.</summary>
public sealed record BlendMember
{
    /// <summary>How it forecasts.</summary>
    public required HeadKind Head { get; init; }

    /// <summary>The head's name, such as <c>network</c>, or that of a head of your own.</summary>
    public string Name
    {
        get => field ?? HeadNames.Of(Head);
        init;
    }

    /// <summary>Its share of the blend. The weights add up to 1.</summary>
    public required double Weight { get; init; }

    /// <summary>Its share for the time just ahead, where the blend has other weights. Null if it has none.</summary>
    public double? NearTermWeight { get; init; }

    /// <summary>
    /// The point of the grid whose factors it takes. Null for the age alone, and for the networks and forests of models
    /// that were saved before they took the grid's factors.
    /// </summary>
    public Candidate? Candidate { get; init; }

    /// <summary>
    /// The value of each setting in its head's <see cref="IHead.SearchSpace"/>. The landmark regression and the age
    /// alone have none.
    /// </summary>
    public required IReadOnlyDictionary<string, double> Settings { get; init; }

    /// <summary>
    /// The mean negative log-likelihood of its own held-out forecasts; lower is better. Null for a model that was
    /// fitted without cross-validation.
    /// </summary>
    public double? Score { get; init; }
}
