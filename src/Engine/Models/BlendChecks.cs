using System.Text.Json;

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
            && (blend.NearTerm?.Calibration ?? []) is { Length: <= 3 } spans
            && spans.All(span => span is { Shift: > -2 and < 2, Slope: > -2 and < 2 })
            && !state.Options.Rules.UsesWholeStreams
            && blend.Inputs.All(input => input is not null && InputFits(input, state))
            && members.All(member => MemberFits(member, blend, state));
    }

    private static bool InputFits(HeadInput input, ModelState state) =>
        input is var (features, edges, view)
        && state.PreparationOf(view)?.ShapeOf(state.Rows, state.Columns) is var (rows, columns)
        && features.Signals.Fits(rows, columns)
        && features is { UsualLength: >= 1, LastFrame: >= 1 }
        && features.Threshold?.Fits(features.Signals.Width()) != false
        && !features.Attributes.Columns.Contains(null) && !features.Attributes.Examples.Contains(null)
        && edges is [0, _, ..] && edges.Zip(edges.Skip(1)).All(pair => pair.First < pair.Second);

    private static bool MemberFits(MemberState member, BlendState blend, ModelState state) => member.Member.Head switch
    {
        HeadKind.Age => true,
        HeadKind.Landmark => member.Member.Candidate is { } candidate && Enum.IsDefined(candidate.Law)
            && (member.Landmark is { } own
                ? LandmarkFits(own, candidate, state)
                : candidate.View == state.Candidate.View),
        _ => member.Hazard is not null && member.Input >= 0 && member.Input < blend.Inputs.Count
            && HeadFits(member, blend.Inputs[member.Input]),
    };

    /// <summary>
    /// A head that this process lacks passes, so that the model can still be listed and copied. Its first forecast says
    /// what is missing.
    /// </summary>
    private static bool HeadFits(MemberState member, HeadInput input)
    {
        try
        {
            return HeadRegistry.Find(member.Member.Name) is null || member.Load(input) is not null;
        }
        catch (Exception fault) when (fault is JsonException or NotSupportedException or InvalidOperationException
            or KeyNotFoundException or FormatException)
        {
            return false;
        }
    }

    private static bool LandmarkFits(LandmarkState landmark, Candidate candidate, ModelState state) =>
        ModelChecks.FactorsFit(landmark.Basis, candidate, state)
        && landmark.Values.Count == state.Training.Count && !landmark.Values.Contains(null)
        && (landmark.Frames?.Count ?? state.Training.Count) == state.Training.Count
        && state.Training.Select(landmark.Projected).All(asset => ModelChecks.StreamFits(asset, landmark.Basis));
}
