using GridCV.Engine.Data;
using GridCV.Engine.Scoring;

namespace GridCV.Engine.Results;

/// <summary>What a nested cross-validation of the method and the paper's two baselines found.</summary>
/// <param name="Id">A hash of the data, the options and the engine version.</param>
/// <param name="Options">The options of the inner sweeps.</param>
/// <param name="OuterFolds">The number of outer folds, which all methods share.</param>
/// <param name="Methods"><c>supervised</c>, <c>mpca-cv</c> and <c>mpca-97</c>, in that order.</param>
/// <param name="Cells">How many cells the study had.</param>
/// <param name="Notices">What the user should know.</param>
internal sealed record StudyResult(
    string Id, SweepOptions Options, int OuterFolds, IReadOnlyList<MethodResult> Methods, CellCounts Cells,
    IReadOnlyList<string> Notices)
{
    /// <summary>The doubts that reading the records raised.</summary>
    public IReadOnlyList<Caution> Cautions { get => field ?? []; init; }
}

/// <summary>One method's errors over the outer folds.</summary>
/// <param name="Name">The method.</param>
/// <param name="MedianError">The median of <paramref name="Errors"/>; null when the method failed.</param>
/// <param name="Iqr">Their interquartile range.</param>
/// <param name="Errors">|predicted - true| / true of every held-out prediction for a failed asset, ascending.</param>
/// <param name="Chosen">The candidate that it used in each outer fold.</param>
/// <param name="Failure">Why the method failed in an outer fold, if it did.</param>
internal sealed record MethodResult(
    string Name, double? MedianError, double? Iqr, IReadOnlyList<double> Errors, IReadOnlyList<Candidate> Chosen,
    string? Failure)
{
    /// <summary>
    /// Its held-out forecasts at ages that do not depend on the lives. Null under the paper's protocol.
    /// </summary>
    public IReadOnlyList<RiskForecast>? Risks { get; init; }
}
