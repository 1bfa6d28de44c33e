namespace GridCV.Engine;

/// <summary>A prediction beside the life that came true.</summary>
public sealed record ScoredPrediction
{
    /// <summary>The asset's name.</summary>
    public required string Asset { get; init; }

    /// <summary>The number of the last frame that the prediction saw.</summary>
    public required int Frame { get; init; }

    /// <summary>The time of that frame.</summary>
    public required double Age { get; init; }

    /// <summary>The true life, or a lower bound on it when the asset has not failed.</summary>
    public required double Life { get; init; }

    /// <summary>Whether the asset failed at <see cref="Life"/>.</summary>
    public required bool Failed { get; init; }

    /// <summary>The median of the predicted life.</summary>
    public required double Predicted { get; init; }

    /// <summary>The lower end of the interval.</summary>
    public required double Lower { get; init; }

    /// <summary>The upper end of the interval.</summary>
    public required double Upper { get; init; }

    /// <summary>
    /// The predicted chance of failing by the true life. Over many failed assets it should be uniform.
    /// </summary>
    public required double Probability { get; init; }

    /// <summary>The predicted log-density of the life; for a censored asset, the log-chance of surviving it.</summary>
    public required double LogLikelihood { get; init; }

    /// <summary>The median life that knowing only the age gives.</summary>
    public required double AgeOnly { get; init; }

    /// <summary>Reasons for doubting the prediction.</summary>
    public required Warnings Flags { get; init; }

    /// <summary>|predicted - true| / true.</summary>
    internal double Error => Math.Abs(Predicted - Life) / Life;

    internal double AgeOnlyError => Math.Abs(AgeOnly - Life) / Life;

    internal bool Covered => Lower <= Life && Life <= Upper;
}
