using System.Runtime.InteropServices;
using GridCV.Formats.Clocks;

namespace GridCV.Formats.Tables;

/// <summary>What the first pass over the tables learns about one machine's rows.</summary>
internal sealed class Machine(string name)
{
    private readonly Dictionary<int, Series> _series = [];
    private HourMeter _meter;
    private double? _earliest;

    public string Name => name;

    public IReadOnlyCollection<Series> Series => _series.Values;

    /// <summary>The time of the first row. Ask for it only after the first pass.</summary>
    public double Earliest => _earliest ??= Series.Min(series => series.Earliest);

    public double Latest => Series.Max(series => series.Latest);

    public ref HourMeter Meter => ref _meter;

    /// <summary>The date of each row, and the running time by then. Empty unless the table has both.</summary>
    public List<(double Date, double Total)> MeterByDate { get; } = [];

    /// <summary>Every reading of its hour meter, with the time or else the position of its row.</summary>
    public List<(double Time, double Hours)> MeterReadings { get; } = [];

    public Series SeriesOf(int tag)
    {
        ref var series = ref CollectionsMarshal.GetValueRefOrAddDefault(_series, tag, out _);
        return series ??= new Series(tag);
    }

    /// <summary>Forgets what one pass over the tables has met, for the next.</summary>
    public void Rewind()
    {
        _meter = default;
        foreach (var series in Series)
        {
            series.Clock = default;
            series.RowsInPass = 0;
        }
    }
}
