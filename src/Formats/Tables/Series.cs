using GridCV.Formats.Clocks;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Tables;

/// <summary>The times of one machine's rows, or in a tag-and-value table, of one of its sensors.</summary>
internal sealed class Series(int tag)
{
    private readonly List<double> _times = [];
    private double _previous;
    private SeriesClock _clock;

    /// <summary>The sensor's position among the table's tags.</summary>
    public int Tag => tag;

    public long Count { get; private set; }

    public double Earliest { get; private set; } = double.PositiveInfinity;

    public double Latest { get; private set; } = double.NegativeInfinity;

    /// <summary>The first two successive times that do not rise; null if they all do.</summary>
    public (double Before, double After)? FirstFall { get; private set; }

    /// <summary>True when every row is earlier than the one before it.</summary>
    public bool Falls { get; private set; } = true;

    /// <summary>
    /// The times that were kept, in the order of the rows. Those of a dense table are only its first.
    /// </summary>
    public IReadOnlyList<double> Times => _times;

    public bool IsComplete => _times.Count == Count;

    public double[] Sorted => field ??= Sequences.Sorted(_times);

    /// <summary>The rows met so far in the current pass over the tables.</summary>
    public long RowsInPass { get; set; }

    public ref SeriesClock Clock => ref _clock;

    public void Add(double time, bool keep)
    {
        if (keep && IsComplete)
        {
            _times.Add(time);
        }

        if (Count > 0)
        {
            FirstFall ??= time <= _previous ? (_previous, time) : null;
            Falls &= time < _previous;
        }

        Count++;
        _previous = time;
        Earliest = Math.Min(Earliest, time);
        Latest = Math.Max(Latest, time);
    }
}
