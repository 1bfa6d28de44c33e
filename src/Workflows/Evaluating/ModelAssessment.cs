using GridCV.Engine;
using GridCV.Engine.Assessing;
using GridCV.Engine.Data;
using GridCV.Engine.Scoring;

namespace GridCV.Workflows;

/// <summary>How well a model did on held-out assets. Every figure allows for assets that have not failed.</summary>
public sealed class ModelAssessment
{
    internal ModelAssessment(Assessment assessment, IEnumerable<Caution> cautions)
    {
        Details = assessment;
        Errors = assessment.Errors is { } errors ? new ErrorSummary(errors) : null;
        Risk = [.. (assessment.Risk?.Horizons ?? []).Select(horizon => new RiskSummary(horizon))];
        Cautions = [.. cautions.Select(caution => caution.ToString())];
    }

    /// <summary>The errors of the predicted lives. Null when too few assets have failed to give them.</summary>
    public ErrorSummary? Errors { get; }

    /// <summary>Harrell's C of the time left: the share of comparable pairs that were in the right order.</summary>
    public double? Concordance => Details.Risk?.Concordance;

    /// <summary>How good the chances of failing within each horizon were.</summary>
    public IReadOnlyList<RiskSummary> Risk { get; }

    /// <summary>Whether the model clearly beats a guess from the age alone.</summary>
    public bool BeatsAgeAlone => Details.BeatsAgeAlone;

    /// <summary>Findings that the user must not miss, such as intervals that are too narrow.</summary>
    public IReadOnlyList<string> Cautions { get; }

    internal Assessment Details { get; }

    /// <summary>The assessment of a sweep's model, from its cross-validation.</summary>
    public static ModelAssessment Of(SweepResult sweep)
    {
        ArgumentNullException.ThrowIfNull(sweep);
        var assessment = Assessment.Of(sweep);
        return new ModelAssessment(assessment, Engine.Assessing.Cautions.Of(sweep, assessment));
    }
}

/// <summary>
/// How good the chances of failing within one horizon were. A figure is null when the assets were not watched for long
/// enough to give it.
/// </summary>
public sealed class RiskSummary
{
    private readonly HorizonAccuracy _horizon;

    internal RiskSummary(HorizonAccuracy horizon) => _horizon = horizon;

    /// <summary>The horizon, in the lives' unit.</summary>
    public double Within => _horizon.Within;

    /// <summary>The chance that an asset about to fail was given a higher risk than one that was not.</summary>
    public double? Auc => _horizon.Auc;

    /// <summary>The mean squared difference between the chance and the outcome. Lower is better.</summary>
    public double? Brier => _horizon.Brier;

    /// <summary>The mean of the chances.</summary>
    public double Expected => _horizon.Expected;

    /// <summary>The share of the forecasts that were followed by a failure within the horizon.</summary>
    public double? Observed => _horizon.Observed;
}
