using GridCV.Engine.Blending;
using GridCV.Engine.Features;
using GridCV.Engine.Projecting;

namespace GridCV.Engine.Models;

/// <summary>The members of a model's blend, as they are stored.</summary>
/// <param name="Members">The best landmark regression first, if there is one.</param>
/// <param name="NearTerm">Their weights for the time just ahead.</param>
/// <param name="Recalibration">The correction of their mean curve.</param>
/// <param name="Features">What the networks and forests take. Null when there are none.</param>
/// <param name="Edges">Their intervals of the time left.</param>
internal sealed record BlendState(
    IReadOnlyList<MemberState> Members,
    NearTermWeights? NearTerm,
    Recalibration Recalibration,
    FeatureMap? Features,
    double[] Edges);

/// <summary>
/// One member. The age alone has no state, and the grid's winner has its own in <see cref="ModelState"/>.
/// </summary>
/// <param name="Member">What it is.</param>
/// <param name="Landmark">For a landmark regression other than the winner.</param>
/// <param name="Hazard">For a network or a forest.</param>
internal sealed record MemberState(BlendMember Member, LandmarkState? Landmark = null, HazardMember? Hazard = null);

/// <summary>A candidate's factors, and each training asset's frames as they project them.</summary>
internal sealed record LandmarkState(Basis Basis, IReadOnlyList<double[]> Values);
