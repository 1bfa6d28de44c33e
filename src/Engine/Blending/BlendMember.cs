namespace GridCV.Engine;

/// <summary>One of the forecasts that a model takes the weighted mean of.</summary>
public sealed record BlendMember
{
    /// <summary>How it forecasts.</summary>
    public required HeadKind Head { get; init; }

    /// <summary>Its share of the blend. The weights add up to 1.</summary>
    public required double Weight { get; init; }

    /// <summary>Its share for the time just ahead, where the blend has other weights. Null if it has none.</summary>
    public double? NearTermWeight { get; init; }

    /// <summary>For a landmark regression, the point of the grid whose cores it takes.</summary>
    public Candidate? Candidate { get; init; }

    /// <summary>
    /// For a network or a forest, its <c>signals</c>, and <c>recent</c>, which is 1 if it sees only the recent past. A
    /// network also has <c>steps</c> and <c>noise</c>, and a forest <c>leafRows</c>.
    /// </summary>
    public required IReadOnlyDictionary<string, double> Settings { get; init; }

    /// <summary>
    /// The mean negative log-likelihood of its own held-out forecasts; lower is better. Null for a model that was
    /// fitted without cross-validation.
    /// </summary>
    public double? Score { get; init; }
}
