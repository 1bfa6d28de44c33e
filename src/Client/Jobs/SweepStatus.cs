using GridCV.Engine;

namespace GridCV.Client;

/// <summary>Whether a sweep is running, and if not, why.</summary>
public enum SweepState
{
    /// <summary>The silos are working on it, or will as soon as there are any.</summary>
    Running,

    /// <summary>Its result can be fetched.</summary>
    Done,

    /// <summary>It gave no model. <see cref="SweepStatus.Failure"/> says why.</summary>
    Failed,

    /// <summary>It was cancelled. Submitting it again resumes it.</summary>
    Cancelled,
}

/// <summary>How far a sweep has come. Only cells that are safely stored count as done.</summary>
public sealed record SweepStatus
{
    /// <summary>A hash of the data, the options and the engine version.</summary>
    public required string Id { get; init; }

    /// <summary>Whether the sweep is running, and if not, why.</summary>
    public required SweepState State { get; init; }

    /// <summary>The round, from 1; 0 while the sweep is starting.</summary>
    public int Round { get; init; }

    /// <summary>The cells of the rounds so far. It grows when a refinement round begins.</summary>
    public int Total { get; init; }

    /// <summary>The cells that are finished, including failed and reused ones.</summary>
    public int Done { get; init; }

    /// <summary>The cells whose fit failed or gave no finite score.</summary>
    public int Failed { get; init; }

    /// <summary>
    /// The cells that were already stored when this client submitted the sweep. For a sweep that it did not submit,
    /// those that were stored before the first submission.
    /// </summary>
    public int Reused { get; init; }

    /// <summary>The best candidate over the folds finished so far.</summary>
    public Candidate? Best { get; init; }

    /// <summary>The score of <see cref="Best"/>; lower is better.</summary>
    public double? BestScore { get; init; }

    /// <summary>Why the sweep failed.</summary>
    public string? Failure { get; init; }

    /// <summary>When the sweep was first submitted.</summary>
    public DateTimeOffset Submitted { get; init; }
}
