using GridCV.Engine.Scoring;

namespace GridCV.Workflows;

/// <summary>
/// How good a set of predictions was. An error is |predicted - true| / true life. The errors are taken over the assets
/// that failed, and are null when none did.
/// </summary>
public sealed class ErrorSummary
{
    internal ErrorSummary(Accuracy accuracy) => Accuracy = accuracy;

    /// <summary>The number of assets that were predicted.</summary>
    public int Assets => Accuracy.Assets;

    /// <summary>How many of them had not failed.</summary>
    public int Censored => Accuracy.Censored;

    /// <summary>How many of them had a prediction with a flag.</summary>
    public int Flagged => Accuracy.Flagged;

    /// <summary>The median error.</summary>
    public double? MedianError => Accuracy.MedianError;

    /// <summary>The mean error.</summary>
    public double? MeanError => Accuracy.MeanError;

    /// <summary>The interquartile range of the errors.</summary>
    public double? Iqr => Accuracy.Iqr;

    /// <summary>The root mean square error, in the lives' unit.</summary>
    public double? Rmse => Accuracy.Rmse;

    /// <summary>The share of failures that fell inside their interval.</summary>
    public double? Coverage => Accuracy.Coverage;

    /// <summary>The mean log-likelihood of all predictions, censored assets included. Higher is better.</summary>
    public double LogLikelihood => Accuracy.LogLikelihood;

    /// <summary>The median error of a baseline that knows only the age.</summary>
    public double? AgeOnlyMedianError => Accuracy.AgeOnlyMedianError;

    /// <summary>The mean error of that baseline.</summary>
    public double? AgeOnlyMeanError => Accuracy.AgeOnlyMeanError;

    /// <summary>The root mean square error of that baseline.</summary>
    public double? AgeOnlyRmse => Accuracy.AgeOnlyRmse;

    internal Accuracy Accuracy { get; }
}
