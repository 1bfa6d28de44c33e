using GridCV.Contracts.Messages;
using Orleans.Concurrency;

namespace GridCV.Contracts.Interfaces;

/// <summary>One fold of one candidate. Its key is the cell's key and the sweep's id.</summary>
[Alias("gridcv.ICell")]
internal interface ICellGrain : IGrainWithGuidCompoundKey
{
    /// <summary>
    /// Queues the fit. Nothing comes back: the result goes to the aggregator, which also notices lost cells.
    /// </summary>
    /// <param name="order">The cell.</param>
    /// <param name="sequence">Its place in the silo's queue, since messages may overtake each other.</param>
    [Alias("Run"), OneWay]
    Task Run(CellOrder order, long sequence);
}
