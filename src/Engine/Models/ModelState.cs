using System.Text.Json.Serialization;
using GridCV.Engine.Data;
using GridCV.Engine.Explaining;
using GridCV.Engine.Features;
using GridCV.Engine.Predicting;
using GridCV.Engine.Preparing;
using GridCV.Engine.Projecting;

namespace GridCV.Engine.Models;

/// <summary>
/// Everything that a model knows. As JSON it is the model file from version 2, so no name may change.
/// </summary>
internal sealed record ModelState(
    Candidate Candidate,
    FitOptions Options,
    int Rows,
    int Columns,
    Timeline Timeline,
    IReadOnlyList<string>? Channels,
    IReadOnlyDictionary<string, string> Metadata,
    int Iterations,
    StopReason Stop,
    Preparation Preparation,
    Basis Basis,
    IReadOnlyList<TrainingAsset> Training)
{
    /// <summary>Null for a model that is its candidate alone.</summary>
    public BlendState? Blend { get; init; }

    /// <summary>Null in version 1, and under the paper's protocol.</summary>
    public TrainingCoverage? Coverage { get; init; }

    /// <summary>Null likewise, and for images.</summary>
    public IReadOnlyList<ReferenceStream>? References { get; init; }

    /// <summary>
    /// The training fleet's readings, for the fleet's report. Null in version 1, and under the paper's protocol.
    /// </summary>
    public FleetProfile? Profile { get; init; }

    /// <summary>
    /// The share of the training images' pixels that were missing. Null for a table, under the paper's protocol, and
    /// before version 3.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? MissingShare { get; init; }

    /// <summary>
    /// Held-out forecasts for a plan to replay. Empty when the readings do not clearly beat the age alone. Null when
    /// that is not known, as before version 3.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<HeldOutHistory>? Histories { get; init; }

    /// <summary>Null unless the training failures had modes.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ModeStates? Modes { get; init; }

    /// <summary>This state, and those of its modes.</summary>
    public IEnumerable<ModelState> WithModes() =>
        [this, .. Modes?.All.Select(mode => mode.Model).OfType<ModelState>() ?? []];

    /// <summary>The winner's preparation, and then those of any other views.</summary>
    public IEnumerable<Preparation> Preparations() => [Preparation, .. Blend?.OtherViews.Values ?? []];

    public Preparation? PreparationOf(View view) =>
        view == Candidate.View ? Preparation : Blend?.OtherViews.GetValueOrDefault(view);

    /// <summary>
    /// The positions of the channels that any member takes, in any mode. Null when all are taken as they are.
    /// </summary>
    public int[]? UsedChannels() => Preparation.Find<ChannelScaling>() is null
        ? null
        : [.. WithModes().SelectMany(state => state.Preparations())
            .SelectMany(one => one.Find<ChannelScaling>()?.Kept ?? []).Distinct().Order()];

    /// <summary>The attributes that the heads take, which are the same for all. Null if they take none.</summary>
    public AttributeMap? Attributes() =>
        Blend?.Inputs is [{ Features.Attributes: { Columns.Length: > 0 } map }, ..] ? map : null;

    public IReadOnlyList<MemberState> Members() => Blend?.Members ??
    [
        new(new BlendMember
        {
            Head = HeadKind.Landmark,
            Weight = 1,
            Candidate = Candidate,
            Settings = new Dictionary<string, double>(),
        }),
    ];
}

/// <summary>A training asset with each frame projected, as <see cref="StreamProjector"/> lays it out.</summary>
internal sealed record TrainingAsset(
    string Name, double Life, bool Failed, Fingerprint Fingerprint, int[] Frames, double[] Values)
{
    public Asset ToAsset() => new(Name, Frames, Values) { Life = Life, Failed = Failed };
}

/// <summary>A model's failure modes, as they are stored.</summary>
/// <param name="AreParts">
/// True if each is a part with an age of its own. The state that holds them is then the first part's. Otherwise it
/// forecasts a failure of any mode, and the modes' own models share that risk out.
/// </param>
/// <param name="All">The modes.</param>
internal sealed record ModeStates(bool AreParts, IReadOnlyList<ModeState> All);

/// <summary>A mode, and its cause-specific model if it has one apart from the state that holds it.</summary>
internal sealed record ModeState(FailureMode Mode, ModelState? Model);
