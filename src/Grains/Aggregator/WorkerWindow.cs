using GridCV.Contracts;

namespace GridCV.Grains;

/// <summary>What one silo has of one job: its cells in flight, and how many it should have.</summary>
internal sealed class Share(SiloAddress silo, IWorkerGrain worker)
{
    /// <summary>
    /// A silo holds about this much work: enough to cover a trip to the aggregator, and little to lose or wait for.
    /// </summary>
    private const double WindowSeconds = 0.4;
    private const int LargestWindow = 8192;

    private double? _secondsPerCell;

    public SiloAddress Silo => silo;

    public IWorkerGrain Worker => worker;

    /// <summary>Zero until the silo has answered, after a call to it has failed, and if its engine is another version.</summary>
    public int Threads { get; set; }

    public bool HasOtherEngine { get; set; }

    /// <summary>The indexes of the cells in flight, each with a number that rises in the order of sending.</summary>
    public Dictionary<int, long> Cells { get; } = [];

    /// <summary>When cells last went to the silo, or word came from it.</summary>
    public long LastContact { get; set; }

    public bool IsBeingAsked { get; set; }

    /// <summary>The size of the last piece sent. However slow the cells, each thread needs a piece of its own.</summary>
    public int PieceSize { get; set; } = 1;

    public bool HasRoom => Threads > 0 && Cells.Count < Math.Max(
        Threads * Math.Max(2, PieceSize), Math.Min(LargestWindow, Threads * WindowSeconds / (_secondsPerCell ?? 1)));

    public void Learn(CellReport[] reports)
    {
        if (reports.Length > 0)
        {
            var mean = reports.Average(report => report.Seconds);
            _secondsPerCell = (mean + (_secondsPerCell ?? mean)) / 2;
        }
    }
}
