using GridCV.Engine.Features;

namespace GridCV.Engine.Models;

/// <summary>The part of <see cref="ModelChecks"/> that concerns the blend.</summary>
internal static class BlendChecks
{
    public static bool Fits(BlendState blend, ModelState state)
    {
        var members = blend.Members;
        if (members.Count == 0 || members.Any(member => member is null || !(member.Member.Weight >= 0)))
        {
            return false;
        }

        var landmarksComeFirst = members.SkipWhile(member => member.Member.Head == HeadKind.Landmark)
            .All(member => member.Member.Head != HeadKind.Landmark);
        return landmarksComeFirst
            && Math.Abs(members.Sum(member => member.Member.Weight) - 1) < 1e-6
            && (blend.NearTerm is null
                || (blend.NearTerm.Horizon > 0 && blend.NearTerm.Weights.Length == members.Count))
            && blend.Recalibration.Spread > 0
            && !state.Options.Rules.UsesWholeStreams
            && (blend.Features is null || FeaturesFit(blend.Features, blend.Edges, state))
            && members.All(member => MemberFits(member, blend, state));
    }

    private static bool FeaturesFit(FeatureMap features, double[] edges, ModelState state) =>
        features.Signals.Fits(state.Preparation.RowsOf(state.Rows), state.Columns)
        && features is { UsualLength: >= 1, LastFrame: >= 1 }
        && features.Threshold?.Fits(features.Signals.Width()) != false
        && !features.Attributes.Columns.Contains(null)
        && edges is [0, _, ..] && edges.Zip(edges.Skip(1)).All(pair => pair.First < pair.Second);

    private static bool MemberFits(MemberState member, BlendState blend, ModelState state) => member.Member.Head switch
    {
        HeadKind.Age => true,
        HeadKind.Landmark => member.Member.Candidate is { } candidate && Enum.IsDefined(candidate.Law)
            && (member.Landmark is null || LandmarkFits(member.Landmark, candidate, state)),
        _ => member.Hazard is { } hazard && blend.Features is { } features
            && hazard.Columns.All(column => column >= 0 && column < features.Width())
            && hazard.Model.Fits(hazard.Columns.Length, blend.Edges.Length - 1),
    };

    private static bool LandmarkFits(LandmarkState landmark, Candidate candidate, ModelState state) =>
        ModelChecks.FactorsFit(landmark.Basis, candidate.Ranks, state)
        && landmark.Values.Count == state.Training.Count
        && state.Training.Zip(landmark.Values).All(
            pair =>
                pair.Second is not null
                && ModelChecks.StreamFits(pair.First with { Values = pair.Second }, landmark.Basis));
}
