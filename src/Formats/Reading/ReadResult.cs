using GridCV.Engine;

namespace GridCV.Formats;

/// <summary>What was read.</summary>
/// <param name="Dataset">The assets, with their lives if lives were given.</param>
/// <param name="Notices">Every guess made and everything skipped, in words for the user.</param>
public sealed record ReadResult(Dataset Dataset, IReadOnlyList<string> Notices)
{
    /// <summary>Every guess, also those too ordinary for a notice, with its evidence.</summary>
    public IReadOnlyList<Guess> Guesses { get; init; } = [];

    /// <summary>The notices that are doubts about the records, such as lives that look wrong.</summary>
    public IReadOnlyList<string> Cautions { get; init; } = [];
}
