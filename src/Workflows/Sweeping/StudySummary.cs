using GridCV.Engine;
using GridCV.Engine.Results;

namespace GridCV.Workflows;

/// <summary>What a study found: the unbiased errors of the method and of the paper's two baselines.</summary>
public sealed class StudySummary
{
    internal StudySummary(StudyResult result)
    {
        Result = result;
        Methods = [.. result.Methods.Select(method => new MethodSummary(method))];
    }

    /// <summary>A hash of the data, the options and the engine version.</summary>
    public string Id => Result.Id;

    /// <summary><c>supervised</c>, <c>mpca-cv</c> and <c>mpca-97</c>, in that order.</summary>
    public IReadOnlyList<MethodSummary> Methods { get; }

    /// <summary>How many cells the study had.</summary>
    public CellCounts Cells => Result.Cells;

    /// <summary>What the user should know.</summary>
    public IReadOnlyList<string> Notices => Result.Notices;

    /// <summary>Doubts about the records, which the user must not miss.</summary>
    public IReadOnlyList<string> Cautions => [.. Result.Cautions.Select(caution => caution.ToString())];

    internal StudyResult Result { get; }
}

/// <summary>One method's errors over the outer folds. An error is |predicted - true| / true life.</summary>
public sealed class MethodSummary
{
    private readonly MethodResult _result;

    internal MethodSummary(MethodResult result) => _result = result;

    /// <summary>The method's name.</summary>
    public string Name => _result.Name;

    /// <summary>The median of <see cref="Errors"/>. Null when the method failed.</summary>
    public double? MedianError => _result.MedianError;

    /// <summary>Their interquartile range. Null when the method failed.</summary>
    public double? Iqr => _result.Iqr;

    /// <summary>The error of every held-out prediction for a failed asset, from the smallest.</summary>
    public IReadOnlyList<double> Errors => _result.Errors;

    /// <summary>The candidate that the method chose in each outer fold.</summary>
    public IReadOnlyList<Candidate> Chosen => _result.Chosen;

    /// <summary>Why the method failed in an outer fold. Null when it did not.</summary>
    public string? Failure => _result.Failure;
}
