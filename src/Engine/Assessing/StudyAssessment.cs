using GridCV.Engine.Results;
using GridCV.Engine.Scoring;

namespace GridCV.Engine.Assessing;

/// <summary>A study's methods compared by their risks, at one horizon. These figures allow for censoring.</summary>
internal sealed class StudyAssessment
{
    private readonly Dictionary<string, RiskAccuracy> _risks = [];

    public StudyAssessment(StudyResult study)
    {
        foreach (var method in study.Methods)
        {
            if (method.Risks is not { Count: > 0 } forecasts)
            {
                continue;
            }

            if (_risks.Count == 0)
            {
                var lives = forecasts.DistinctBy(one => one.Asset).Select(one => new Observation(one.Life, one.Failed));
                Censored = lives.Count(life => !life.Failed);
                HasEnoughFailures = Accuracy.HasEnoughFailures([.. lives]);
                Within = new RiskAccuracy(forecasts, [], Assessment.DefaultLevel).MainHorizon?.Within;
            }

            _risks[method.Name] =
                new RiskAccuracy(forecasts, Within is { } time ? [time] : [], Assessment.DefaultLevel);
        }
    }

    /// <summary>The number of assets that had not failed, as far as the forecasts show.</summary>
    public int Censored { get; }

    /// <summary>Whether the errors of the failed assets say much about the whole fleet.</summary>
    public bool HasEnoughFailures { get; } = true;

    /// <summary>The horizon of every method's risks.</summary>
    public double? Within { get; }

    /// <summary>Null for a method that failed, and under the paper's protocol.</summary>
    public RiskAccuracy? RiskOf(MethodResult method) => _risks.GetValueOrDefault(method.Name);

    public HorizonAccuracy? HorizonOf(MethodResult method) =>
        RiskOf(method)?.Horizons.FirstOrDefault(horizon => horizon.Within == Within);
}
