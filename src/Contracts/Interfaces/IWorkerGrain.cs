using GridCV.Contracts.Messages;

namespace GridCV.Contracts.Interfaces;

/// <summary>
/// Stands for the silo whose address is its key, so that a whole batch of cells crosses the network at once.
/// </summary>
[Alias("gridcv.IWorker")]
internal interface IWorkerGrain : IGrainWithStringKey
{
    [Alias("Inspect")]
    Task<WorkerState> Inspect(string jobId);

    /// <summary>Starts a cell grain on this silo for each order.</summary>
    [Alias("Run")]
    Task Run(string jobId, [Immutable] CellOrder[] orders);

    /// <summary>Stops the sweep's cells and releases its dataset.</summary>
    [Alias("Close")]
    Task Close(string jobId);
}
