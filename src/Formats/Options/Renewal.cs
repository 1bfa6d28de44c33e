namespace GridCV.Formats;

/// <summary>What a repair makes new, where failures have modes.</summary>
public enum Renewal
{
    /// <summary>The whole machine. All modes share one age, which starts again after any repair.</summary>
    Machine,

    /// <summary>Only the part that the log names. Each mode has its own age.</summary>
    Part,
}
