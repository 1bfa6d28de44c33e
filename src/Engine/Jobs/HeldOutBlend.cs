using GridCV.Engine.Blending;
using GridCV.Engine.Data;
using GridCV.Engine.Predicting;
using GridCV.Engine.Scoring;

namespace GridCV.Engine.Jobs;

/// <summary>The members' forecasts of some held-out assets, and the rule that blends them.</summary>
/// <param name="Cuts">What was forecast.</param>
/// <param name="Rule">A rule that was chosen without these assets' lives.</param>
/// <param name="Members">Each member's forecasts, in the rule's order.</param>
/// <param name="FromAge">The forecasts from the age alone.</param>
internal sealed record HeldOutBlend(
    IReadOnlyList<HeldOutCut> Cuts, BlendRule Rule, PackedForecasts[] Members, PackedForecasts FromAge)
{
    /// <summary>
    /// The blend's forecasts beside the true lives: those at fractions of each stream, and those at common ages.
    /// </summary>
    /// <param name="training">The assets that the members were fitted to.</param>
    /// <param name="timeline">The times of the frames.</param>
    public (ScoredPrediction[] Predictions, RiskForecast[] Risks) Score(
        IReadOnlyList<Asset> training, Timeline timeline)
    {
        var ageLaw = new AgeLaw(training, timeline);
        var predictions = new List<ScoredPrediction>();
        var risks = new List<RiskForecast>();
        foreach (var (index, (asset, frame, age, isRisk)) in Cuts.Index())
        {
            var (curve, flags) =
                Rule.Apply(Array.ConvertAll(Members, member => member.At(index, age)), ageLaw.LastFailure);
            if (isRisk)
            {
                var fromAge = FromAge.At(index, age).Curve;
                risks.Add(new(asset.Name, frame, age, asset.Life!.Value, asset.Failed, curve, fromAge, flags));
            }
            else
            {
                predictions.Add(Scores.Describe(asset, frame, age, curve, flags, ageLaw, level: 0.9));
            }
        }

        return ([.. predictions], [.. risks]);
    }
}
