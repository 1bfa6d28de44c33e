using GridCV.Contracts.Interfaces;
using GridCV.Contracts.Messages;

namespace GridCV.Grains.Aggregator;

/// <summary>Whether a silo may be sent cells.</summary>
internal enum WorkerAvailability
{
    /// <summary>Not until it answers a probe: it is new, a call to it failed, or it lost its cells.</summary>
    Unconfirmed,

    Available,

    /// <summary>Never, since its engine is of another version.</summary>
    Incompatible,
}

/// <summary>A sliding window of the cells of one job that are in flight on one silo.</summary>
internal sealed class WorkerWindow(SiloAddress silo, IWorkerGrain worker)
{
    /// <summary>Each cell in flight is a live grain, and thousands of those slow the garbage collector.</summary>
    public const int MaxCellsPerThread = 384;

    /// <summary>The work in a full window: enough to cover a round trip, and little to lose or to wait for.</summary>
    private const double WindowSeconds = 0.4;

    /// <summary>
    /// A head's cell takes from a millisecond to seconds, so the mean time says little about the next.
    /// </summary>
    private const int HeadCellsPerThread = 3;

    private double? _secondsPerCell;
    private int _groupSize = 1;
    private bool _isInHeadsStage;

    public SiloAddress Silo => silo;

    public IWorkerGrain Worker => worker;

    public WorkerAvailability Availability { get; set; }

    /// <summary>The silo's compute threads, as it last reported them.</summary>
    public int Threads { get; set; } = 1;

    /// <summary>The index of each cell in flight.</summary>
    public HashSet<int> Cells { get; } = [];

    public int CellsReported { get; set; }

    /// <summary>The timestamp of the last message to or from the silo.</summary>
    public long LastContact { get; set; }

    public bool IsBeingProbed { get; set; }

    /// <summary>The most cells for each thread that leave the other silos their share of the round.</summary>
    public double FairShare { get; set; }

    public bool HasRoom => Availability == WorkerAvailability.Available && Cells.Count < Capacity;

    private double Capacity
    {
        get
        {
            if (_isInHeadsStage)
            {
                return Threads * HeadCellsPerThread;
            }

            // One thread computes a whole group, so each thread needs a group of its own however slow the cells are.
            var minimum = Math.Max(2, _groupSize);
            var byTime = WindowSeconds / (_secondsPerCell ?? 1);
            return Threads * Math.Max(minimum, Math.Min(Math.Min(MaxCellsPerThread, FairShare), byTime));
        }
    }

    /// <summary>Sizes the window for cells like those of this group.</summary>
    public void AdaptTo(List<CellOrder> group)
    {
        _groupSize = group.Count;
        _isInHeadsStage = group[0].Head is not null;
    }

    /// <summary>Updates the exponential moving average of the time that a cell takes.</summary>
    public void RecordTimes(CellReport[] reports)
    {
        if (reports.Length > 0)
        {
            var mean = reports.Average(report => report.Seconds);
            _secondsPerCell = (mean + (_secondsPerCell ?? mean)) / 2;
        }
    }
}
