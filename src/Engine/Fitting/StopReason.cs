namespace GridCV.Engine;

/// <summary>Why the block updates ended.</summary>
public enum StopReason
{
    /// <summary>An iteration lowered the objective by less than the tolerance.</summary>
    Converged,

    /// <summary>The objective was still falling after the most iterations allowed.</summary>
    IterationLimit,
}
