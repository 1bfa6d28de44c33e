using GridCV.Formats.Context;

namespace GridCV.Formats.Tables;

/// <summary>The rows of one machine that make one asset: those after one time, up to and including another.</summary>
internal sealed record RunSpan(Machine Machine)
{
    public double After { get; init; } = double.NegativeInfinity;

    public double Until { get; init; } = double.PositiveInfinity;

    /// <summary>The time at age 0; null when it follows from the machine's own times.</summary>
    public double? Origin { get; init; }

    /// <summary>True when the run had begun at an unknown time before <see cref="Origin"/>.</summary>
    public bool HasUnknownAge { get; init; }

    /// <summary>How the run ended at <see cref="Until"/>. Null when lives come from elsewhere.</summary>
    public RunEnd? End { get; init; }

    /// <summary>The mode of the failure that ended it, if the log names one.</summary>
    public string? Mode { get; init; }

    /// <summary>The part whose life it is, where a repair renews only that part.</summary>
    public string? Part { get; init; }

    /// <summary>The name of its machine, and of its part if it has one.</summary>
    public string Name => Part is null ? Machine.Name : $"{Machine.Name}/{Part}";

    /// <summary>The time up to which the machine is known to have run.</summary>
    public double LastSeen => Math.Max(After, Math.Min(Until, Machine.Latest));
}
