using GridCV.Engine.Options;

namespace GridCV.Engine;

/// <summary>The settings that every fit of a sweep shares.</summary>
public sealed record FitOptions
{
    /// <summary>How features become a prediction.</summary>
    public Protocol Protocol { get; init; }

    /// <summary>The highest power of each feature in the regression.</summary>
    public int Degree { get; init; } = 1;

    /// <summary>Subtract each asset's starting state from its frames.</summary>
    public bool Relative { get; init; }

    /// <summary>Under the live protocol, give each channel of a table mean 0 and variance 1.</summary>
    public bool Standardize { get; init; } = true;

    /// <summary>Under the live protocol, also whiten a table's standardised channels by their noise.</summary>
    public bool Whiten { get; init; } = true;

    /// <summary>Under the live protocol, leave out the channels of a table that never change.</summary>
    public bool DropConstant { get; init; } = true;

    /// <summary>Under the live protocol, treat glitch frames, dropouts and stuck sensors as missing.</summary>
    public bool Screen { get; init; } = true;

    /// <summary>Use no approximate speed-ups.</summary>
    public bool Exact { get; init; }

    /// <summary>Where the block updates begin.</summary>
    public StartKind Start { get; init; }

    /// <summary>Seeds the folds and the random start.</summary>
    public int Seed { get; init; }

    /// <summary>A fit stops when an iteration lowers the objective by less than this fraction of it.</summary>
    public double Tolerance { get; init; } = 1e-4;

    /// <summary>A fit stops after this many iterations at most.</summary>
    public int MaxIterations { get; init; } = 100;

    internal ProtocolRules Rules => ProtocolRules.Of(Protocol);

    internal IEnumerable<string> Faults()
    {
        if (!Enum.IsDefined(Protocol) || !Enum.IsDefined(Start))
        {
            yield return $"{SweepKey.Protocol} or {SweepKey.Start} has an unknown value.";
        }

        if (Degree is < 1 or > 5)
        {
            yield return $"{SweepKey.Degree} must be from 1 to 5, but it is {Degree}.";
        }

        if (Tolerance is not (>= 0 and < 1))
        {
            yield return $"{SweepKey.Tolerance} must be at least 0 and below 1, but it is {Tolerance}.";
        }

        if (MaxIterations is < 1 or > 100_000)
        {
            yield return $"{SweepKey.MaxIterations} must be from 1 to 100000, but it is {MaxIterations}.";
        }
    }
}
