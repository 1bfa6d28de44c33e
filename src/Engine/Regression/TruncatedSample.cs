using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Laws;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Regression;

/// <summary>
/// Responses that may be right-censored, and that are left-truncated: each is in the sample only because it lies above
/// its entry. Its likelihood is the usual one divided by the chance of outliving the entry.
/// </summary>
internal readonly ref struct TruncatedSample
{
    /// <summary>A standardised entry below this has no effect on any of the laws.</summary>
    private const double FarBelow = -40;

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

    /// <summary>A batch's losses at its responses and at its entries. Those of other places are zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Lanes Z, LaneLoss AtResponse, Lanes EntryZ, LaneLoss AtEntry) Losses(
        int batch, Lanes locations, Lanes inverseScales)
    {
        var isMember = Vector512.Equals(Members[batch], Lanes.One);
        var far = Vector512.Create(FarBelow);
        var z = Vector512.ConditionalSelect(isMember, (Responses[batch] - locations) * inverseScales, far);
        var entryZ = Vector512.ConditionalSelect(
            isMember, Vector512.MaxNative((Entries[batch] - locations) * inverseScales, far), far);
        return (z, LaneLoss.Of(Law, z, Failed[batch]), entryZ, LaneLoss.Of(Law, entryZ, Lanes.Zero));
    }
}
