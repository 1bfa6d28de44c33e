using System.Collections.ObjectModel;
using System.Text.Json.Serialization;
using GridCV.Engine.Options;

namespace GridCV.Engine;

/// <summary>How a candidate did in the cross-validation.</summary>
public sealed record CandidateScore
{
    /// <summary>The candidate. Ranks chosen by variance explained are given as chosen on all assets.</summary>
    public required Candidate Candidate { get; init; }

    /// <summary>The name of the head that was scored. In the grid it is <c>landmark</c>.</summary>
    public string Head { get => field ?? HeadNames.Landmark; init; }

    /// <summary>The value of each of that head's settings.</summary>
    public IReadOnlyDictionary<string, double> Settings
    {
        get => field ?? ReadOnlyDictionary<string, double>.Empty;
        init;
    }

    /// <summary>The round that tried it, from 1.</summary>
    public required int Round { get; init; }

    /// <summary>
    /// The metric over all held-out predictions; lower is better. Null when the candidate failed or was dropped.
    /// </summary>
    public double? Score { get; init; }

    /// <summary>The standard error of the score, from its spread over the folds.</summary>
    public double? StandardError { get; init; }

    /// <summary>Its place, with the winner at 1. Null when the candidate failed or was dropped.</summary>
    public int? Rank { get; init; }

    /// <summary>The metric in each fold; null where the fold failed, had nothing to score, or was not run.</summary>
    public required IReadOnlyList<double?> FoldScores { get; init; }

    /// <summary>How many of its fits stopped at the iteration limit rather than by converging.</summary>
    public int FoldsAtIterationLimit { get; init; }

    /// <summary>Why its first failed fold failed. Null when none did.</summary>
    public string? Failure { get; init; }

    /// <summary>Whether it fell behind, and was dropped before its last fold.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Dropped { get; init; }
}
