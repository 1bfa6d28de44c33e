using GridCV.Engine.Cells;

namespace GridCV.Contracts.Messages;

/// <summary>A cell to compute.</summary>
/// <param name="Index">Its position in its round.</param>
/// <param name="Key">Its key in the store.</param>
/// <param name="Outer">The outer fold of its split.</param>
/// <param name="Fold">The fold of its split.</param>
/// <param name="Method">Its <see cref="GridCV.Engine.Cells.Method"/>.</param>
/// <param name="Candidate">Its point of the grid.</param>
/// <param name="Suspect">It may have been running when a silo died, so it runs under the crash guard.</param>
/// <param name="Head">Its head. Null for a cell of the grid, as nearly all are.</param>
/// <param name="Target">Its <see cref="Cell.Target"/>.</param>
/// <param name="IsHistory">Its <see cref="Cell.IsHistory"/>.</param>
/// <remarks>Field 7 was used by an earlier release, and must not be given another meaning.</remarks>
[GenerateSerializer, Immutable, Alias("gridcv.order")]
internal sealed record CellOrder(
    [property: Id(0)] int Index,
    [property: Id(1)] Guid Key,
    [property: Id(2)] int Outer,
    [property: Id(3)] int Fold,
    [property: Id(4)] int Method,
    [property: Id(5)] WireCandidate Candidate,
    [property: Id(6)] bool Suspect,
    [property: Id(8)] WireHead? Head = null,
    [property: Id(9)] int Target = 0,
    [property: Id(10)] bool IsHistory = false)
{
    public static CellOrder For(int index, Guid key, Cell cell, bool suspect) =>
        new(index, key, cell.Split.Outer, cell.Split.Fold, (int)cell.Method, WireCandidate.From(cell.Candidate),
            suspect, cell.KeepsForecasts ? new WireHead(cell.Head.Name, cell.Head.Settings) : null, cell.Target,
            cell.IsHistory);

    public Cell ToCell() => new(new Split(Outer, Fold), (Method)Method, Candidate.ToCandidate())
    {
        Head = Head is null ? HeadChoice.Landmark : new HeadChoice(Head.Name, Head.Settings),
        KeepsForecasts = Head is not null,
        Target = Target,
        IsHistory = IsHistory,
    };
}

/// <summary>A <see cref="HeadChoice"/> with the serialization attributes that the engine's types lack.</summary>
[GenerateSerializer, Immutable, Alias("gridcv.head")]
internal sealed record WireHead([property: Id(0)] string Name, [property: Id(1)] string Settings);

[GenerateSerializer, Alias("gridcv.verdict")]
internal enum CellStatus
{
    /// <summary>The engine gave a result, good or failed, which is stored and reused.</summary>
    Computed,

    /// <summary>The silo could not finish it, for want of memory, say. It is sent out again.</summary>
    Interrupted,

    /// <summary>It has used up its tries. It counts as failed until the sweep is submitted again.</summary>
    Abandoned,

    /// <summary>
    /// It threw an unexpected exception. The sweep fails with the result's message, and it is not stored.
    /// </summary>
    Faulted,
}

/// <summary>What became of a <see cref="CellOrder"/>. The result is a <see cref="CellResult"/> as bytes.</summary>
[GenerateSerializer, Immutable, Alias("gridcv.report")]
internal sealed record CellReport(
    [property: Id(0)] int Index,
    [property: Id(1)] Guid Key,
    [property: Id(2)] CellStatus Status,
    [property: Id(3)] byte[] Result,
    [property: Id(4)] double Seconds);

/// <summary>A silo, as one aggregator sees it.</summary>
/// <param name="EngineVersion">Only silos with the sweep's version get its cells.</param>
/// <param name="Threads">Its compute threads.</param>
/// <param name="HasCells">Whether it has cells of the sweep that are queued, running or not yet reported.</param>
/// <param name="CannotReport">Whether its reports have long failed to reach the sweep's aggregator.</param>
/// <param name="StoreContact">How long it has reached its database without an outage.</param>
[GenerateSerializer, Immutable, Alias("gridcv.worker-state")]
internal sealed record WorkerState(
    [property: Id(0)] int EngineVersion,
    [property: Id(1)] int Threads,
    [property: Id(2)] bool HasCells,
    [property: Id(3)] bool CannotReport = false,
    [property: Id(4)] TimeSpan StoreContact = default);
