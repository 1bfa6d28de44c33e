using GridCV.Engine;

namespace GridCV.Workflows;

/// <summary>How a retraining ended.</summary>
public enum RetrainStatus
{
    /// <summary>A version was already made from the same data and settings, so nothing was done.</summary>
    Unchanged,

    /// <summary>The new model passed the checks, and is now current.</summary>
    Promoted,

    /// <summary>The new model failed a check. It is stored, and the current version stays.</summary>
    Rejected,
}

/// <summary>What a retraining did.</summary>
public sealed class RetrainResult
{
    internal RetrainResult(ModelVersion version, int? currentVersion, SweepResult? sweep)
    {
        Version = version;
        CurrentVersion = currentVersion;
        Sweep = sweep;
    }

    /// <summary>How it ended.</summary>
    public RetrainStatus Status =>
        Sweep is null ? RetrainStatus.Unchanged : Version.Promoted ? RetrainStatus.Promoted : RetrainStatus.Rejected;

    /// <summary>The new version; or, if nothing was done, the earlier one with the same data and settings.</summary>
    public ModelVersion Version { get; }

    /// <summary>The number of the version that is in use now.</summary>
    public int? CurrentVersion { get; }

    /// <summary>The sweep that made the new version. Null if nothing was done.</summary>
    public SweepResult? Sweep { get; }
}
