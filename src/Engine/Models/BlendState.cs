using System.Collections.ObjectModel;
using System.Text.Json;
using System.Text.Json.Serialization;
using GridCV.Engine.Blending;
using GridCV.Engine.Features;
using GridCV.Engine.Preparing;
using GridCV.Engine.Projecting;

namespace GridCV.Engine.Models;

/// <summary>The members of a model's blend, as they are stored.</summary>
/// <param name="Members">The best landmark regression first, if there is one.</param>
/// <param name="NearTerm">Their weights for the time just ahead.</param>
/// <param name="Recalibration">The correction of their mean curve.</param>
internal sealed record BlendState(
    IReadOnlyList<MemberState> Members, NearTermWeights? NearTerm, Recalibration Recalibration)
{
    /// <summary>What the heads take. Heads on the same factors share one.</summary>
    public IReadOnlyList<HeadInput> Inputs { get => field ?? []; init; }

    /// <summary>The preparation of each view that a member takes, other than the winner's.</summary>
    public IReadOnlyDictionary<View, Preparation> OtherViews
    {
        get => field ?? ReadOnlyDictionary<View, Preparation>.Empty;
        init;
    }

    /// <summary>The features of the one input of version 2. They are read, and then moved to the inputs.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public FeatureMap? Features { get; init; }

    /// <summary>That input's edges, likewise.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double[]? Edges { get; init; }

    /// <summary>The blend of a file of version 2, in today's shape.</summary>
    public BlendState Upgraded() =>
        this with { Inputs = Features is null ? [] : [new(Features, Edges ?? [])], Features = null, Edges = null };
}

/// <summary>What some heads take.</summary>
/// <param name="Features">Makes their rows.</param>
/// <param name="Edges">Their intervals of the time left.</param>
/// <param name="View">The view whose prepared frames the features are made of.</param>
internal sealed record HeadInput(FeatureMap Features, double[] Edges, View View = View.Plain);

/// <summary>
/// One member. The age alone has no state, and the grid's winner has its own in <see cref="ModelState"/>.
/// </summary>
/// <param name="Member">What it is.</param>
/// <param name="Landmark">For a landmark regression other than the winner.</param>
/// <param name="Hazard">For an <see cref="IHead"/>, what its model saved.</param>
/// <param name="Input">For such a head, the position of its <see cref="HeadInput"/>.</param>
internal sealed record MemberState(
    BlendMember Member, LandmarkState? Landmark = null, JsonElement? Hazard = null, int Input = 0)
{
    private IHeadModel? _loaded;

    /// <summary>The fitted head, read from <see cref="Hazard"/> when it is first asked for.</summary>
    /// <exception cref="InputException">This process does not have the head.</exception>
    public IHeadModel Load(HeadInput input) =>
        _loaded ??= HeadRegistry.Get(Member.Name).Load(Hazard!.Value, input.Features.Width(), input.Edges.Length - 1);
}

/// <summary>A candidate's factors, and each training asset's frames as they project them.</summary>
internal sealed record LandmarkState(Basis Basis, IReadOnlyList<double[]> Values)
{
    /// <summary>The numbers of those frames. Null when they are the winner's, as they are in its own view.</summary>
    public IReadOnlyList<int[]>? Frames { get; init; }

    /// <summary>One of the model's training assets, as these factors project it.</summary>
    public TrainingAsset Projected(TrainingAsset asset, int index) =>
        asset with { Frames = Frames?[index] ?? asset.Frames, Values = Values[index] };
}
