namespace GridCV.Formats.Context;

/// <summary>How a machine's run ended.</summary>
internal enum RunEnd
{
    Failure,
    Replacement,
    EndOfData,
}

/// <summary>One stretch of a machine's record between failures or replacements. It is read as an asset.</summary>
/// <param name="Machine">The machine's name.</param>
/// <param name="Number">The run's number among the machine's runs, from 1.</param>
/// <param name="End">How it ended.</param>
/// <param name="AgeIsKnown">False when it began before the data did, at an unknown time.</param>
internal sealed record Run(string Machine, int Number, RunEnd End, bool AgeIsKnown);
