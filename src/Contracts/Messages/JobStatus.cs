using GridCV.Engine;

namespace GridCV.Contracts.Messages;

[GenerateSerializer, Alias("gridcv.state")]
internal enum JobState
{
    Running,
    Done,
    Failed,
    Cancelled,
}

/// <summary>A sweep or study as the store knows it.</summary>
/// <param name="Id">A hash of the data, the options and the engine version.</param>
/// <param name="State">Whether it is running, and if not, why.</param>
/// <param name="Progress">Its stored cells, counted.</param>
/// <param name="Computed">
/// How many cells it has added to the store, over all its submissions. The others were reused.
/// </param>
/// <param name="Failure">Why it failed.</param>
/// <param name="Submitted">When it was first submitted.</param>
[GenerateSerializer, Immutable, Alias("gridcv.status")]
internal sealed record JobStatus(
    [property: Id(0)] string Id,
    [property: Id(1)] JobState State,
    [property: Id(2)] JobProgress Progress,
    [property: Id(3)] long Computed,
    [property: Id(4)] string? Failure,
    [property: Id(5)] DateTimeOffset Submitted);

/// <summary>Counts of cells. Done includes Failed, which includes Abandoned. Abandoned cells are not stored.</summary>
[GenerateSerializer, Immutable, Alias("gridcv.progress")]
internal sealed record JobProgress(
    [property: Id(0)] int Round,
    [property: Id(1)] int Total,
    [property: Id(2)] int Done,
    [property: Id(3)] int Failed,
    [property: Id(4)] BestCandidate? Best,
    [property: Id(5)] int Abandoned);

/// <summary>The best candidate so far.</summary>
[GenerateSerializer, Immutable, Alias("gridcv.leader")]
internal sealed record BestCandidate([property: Id(0)] WireCandidate Candidate, [property: Id(1)] double Score);

/// <summary>A <see cref="Candidate"/> with the serialization attributes that the engine's types lack.</summary>
[GenerateSerializer, Immutable, Alias("gridcv.candidate")]
internal readonly record struct WireCandidate(
    [property: Id(0)] double Alpha,
    [property: Id(1)] int P1,
    [property: Id(2)] int P2,
    [property: Id(3)] int P3,
    [property: Id(4)] int Law,
    [property: Id(5)] int View = 0)
{
    public static WireCandidate From(Candidate candidate) => new(
        candidate.Alpha, candidate.Ranks.P1, candidate.Ranks.P2, candidate.Ranks.P3, (int)candidate.Law,
        (int)candidate.View);

    public Candidate ToCandidate() => new(Alpha, new Ranks(P1, P2, P3), (LifeLaw)Law) { View = (View)View };
}
