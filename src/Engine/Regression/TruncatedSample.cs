using GridCV.Engine.Laws;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Regression;

/// <summary>
/// Responses that may be right-censored, and that are left-truncated: each is in the sample only because it lies above
/// its entry. Its likelihood is the usual one divided by the chance of outliving the entry.
/// </summary>
internal readonly ref struct TruncatedSample
{
    public required StandardLaw Law { get; init; }

    /// <summary>1 at each place that takes part.</summary>
    public required ReadOnlySpan<Lanes> Members { get; init; }

    /// <summary>1 for each member that failed.</summary>
    public required ReadOnlySpan<Lanes> Failed { get; init; }

    public required ReadOnlySpan<Lanes> Responses { get; init; }

    /// <summary>Negative infinity for a member that was not truncated.</summary>
    public required ReadOnlySpan<Lanes> Entries { get; init; }

    public int Batches => Members.Length;

    /// <summary>A sample in scratch memory.</summary>
    public static TruncatedSample Of(StandardLaw law, IReadOnlyList<(double Response, bool Failed, double Entry)> rows)
    {
        var batches = LaneBuffer.LengthFor(rows.Count);
        var members = Scratch.Zeros(batches);
        var failed = Scratch.Zeros(batches);
        var responses = Scratch.Zeros(batches);
        var entries = Scratch.Zeros(batches);
        for (var i = 0; i < rows.Count; i++)
        {
            members.Values[i] = 1;
            failed.Values[i] = rows[i].Failed ? 1 : 0;
            responses.Values[i] = rows[i].Response;
            entries.Values[i] = rows[i].Entry;
        }

        return new TruncatedSample
        {
            Law = law,
            Members = members.Span,
            Failed = failed.Span,
            Responses = responses.Span,
            Entries = entries.Span,
        };
    }
}
