using System.Text.Json.Serialization;
using GridCV.Engine.Data;
using GridCV.Engine.Models;
using GridCV.Engine.Results;
using GridCV.Engine.Scoring;

namespace GridCV.Engine;

/// <summary>What a finished sweep found.</summary>
public sealed record SweepResult
{
    /// <summary>A hash of the data, the options and the engine version.</summary>
    public required string Id { get; init; }

    /// <summary>The options that the sweep ran with.</summary>
    public required SweepOptions Options { get; init; }

    /// <summary>The metric of every score.</summary>
    public required Metric Metric { get; init; }

    /// <summary>
    /// The grid's winner, whose factors the heads take. Its score is optimistic, being the best of many.
    /// </summary>
    public required CandidateScore Best { get; init; }

    /// <summary>The first round and each refinement.</summary>
    public required IReadOnlyList<SweepRound> Rounds { get; init; }

    /// <summary>Every candidate of the grid, ordered by round, law, alpha and ranks.</summary>
    public required IReadOnlyList<CandidateScore> Candidates { get; init; }

    /// <summary>
    /// The candidates of the later rounds: each head with some settings, on factors from the grid, and the age alone.
    /// Their ranks follow those of <see cref="Candidates"/>.
    /// </summary>
    public IReadOnlyList<CandidateScore> HeadCandidates { get => field ?? []; init; }

    /// <summary>How many cells the sweep had.</summary>
    public required CellCounts Cells { get; init; }

    /// <summary>What the user should know: ranks left out, preparation applied, doubts about units.</summary>
    public required IReadOnlyList<string> Notices { get; init; }

    /// <summary>The model's predictions for each asset while it was held out, with 90% intervals.</summary>
    public required IReadOnlyList<ScoredPrediction> OutOfFold { get; init; }

    /// <summary>The winner and the rest of the blend, fitted to all assets.</summary>
    public required Model Model { get; init; }

    /// <summary>Which channels the model takes. Null for images, and in a result from before that was stored.</summary>
    public ChannelUse? Channels { get; init; }

    /// <summary>The members of the model's forecast.</summary>
    [JsonIgnore]
    public IReadOnlyList<BlendMember> Blend => Model.Blend;

    /// <summary>
    /// The model's held-out forecasts at ages that do not depend on the lives. Null under the paper's protocol, and in
    /// a result of version 1.
    /// </summary>
    internal IReadOnlyList<RiskForecast>? Risks { get; init; }

    /// <summary>
    /// The failure modes. Where they are parts, the held-out forecasts above are those of all parts, and the
    /// candidates are the first part's.
    /// </summary>
    internal IReadOnlyList<ModeResult> Modes { get; init; } = [];

    /// <summary>The doubts that reading the records raised.</summary>
    internal IReadOnlyList<Caution> RecordCautions { get; init; } = [];

    /// <summary>What the report draws besides the scores.</summary>
    internal Diagnostics? Diagnostics { get; init; }
}

/// <summary>The cells of a sweep, counted.</summary>
/// <param name="Total">The cells of all rounds.</param>
/// <param name="Reused">Those that were already stored when the sweep was submitted.</param>
/// <param name="Failed">Those that threw or gave no finite score.</param>
public sealed record CellCounts(int Total, int Reused, int Failed);
