namespace GridCV.Engine;

/// <summary>The distribution of life around the regression.</summary>
public enum LifeLaw
{
    /// <summary>The logarithm of life is normal.</summary>
    Lognormal,

    /// <summary>Life is normal.</summary>
    Normal,

    /// <summary>Life is logistic.</summary>
    Logistic,

    /// <summary>The logarithm of life is logistic.</summary>
    Loglogistic,

    /// <summary>Life follows the smallest-extreme-value law.</summary>
    Sev,

    /// <summary>The logarithm of life follows the smallest-extreme-value law.</summary>
    Weibull,
}

/// <summary>How features become a prediction, in the cross-validation and in the model alike.</summary>
public enum Protocol
{
    /// <summary>
    /// For assets in service: a regression at the asset's age, on the training assets that outlived it.
    /// </summary>
    Live,

    /// <summary>
    /// The paper's: one maximum-likelihood regression on whole streams, with no screening or scaling.
    /// </summary>
    Paper,
}

/// <summary>How held-out predictions are pooled into a score. A lower score is always better.</summary>
public enum Metric
{
    /// <summary>The mean of |predicted - true| / true.</summary>
    Mean,

    /// <summary>The median of |predicted - true| / true.</summary>
    Median,

    /// <summary>The root mean square of predicted - true, in the lives' unit.</summary>
    Rmse,

    /// <summary>The mean negative log-likelihood, the only metric that also scores censored assets.</summary>
    LogLikelihood,
}

/// <summary>How the winner is chosen from the scores.</summary>
public enum SelectionRule
{
    /// <summary>The lowest score.</summary>
    Best,

    /// <summary>The simplest candidate within one standard error of the lowest score.</summary>
    OneSe,
}

/// <summary>Where the block updates begin.</summary>
public enum StartKind
{
    /// <summary>From the unsupervised fit, itself started from each mode's leading eigenvectors.</summary>
    Heuristic,

    /// <summary>From random factors, drawn from the seed.</summary>
    Random,
}
