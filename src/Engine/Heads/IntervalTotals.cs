namespace GridCV.Engine.Heads;

/// <summary>A life table: the weighted failures and exposure of some rows in each interval.</summary>
internal readonly ref struct IntervalTotals
{
    public const int BufferLength = 3 * HazardRows.MaxIntervals;

    /// <summary>The weight of the rows whose time ends in each interval.</summary>
    private readonly Span<double> _ending;

    /// <param name="buffer">Memory for the table, of <see cref="BufferLength"/>.</param>
    /// <param name="intervals">The number of intervals.</param>
    public IntervalTotals(Span<double> buffer, int intervals)
    {
        buffer.Clear();
        _ending = buffer[..intervals];
        Failures = buffer.Slice(intervals, intervals);
        Exposures = buffer.Slice(2 * intervals, intervals);
    }

    public Span<double> Failures { get; }

    /// <summary>Complete only after <see cref="Close"/>.</summary>
    public Span<double> Exposures { get; }

    /// <summary>Adds a row whose time ends a fraction of the way through an interval.</summary>
    public void Add(int interval, double fraction, bool failed, double weight)
    {
        _ending[interval] += weight;
        Exposures[interval] += weight * fraction;
        Failures[interval] += failed ? weight : 0;
    }

    /// <summary>Adds to each interval the exposure of the rows that outlast it. Call it once, after all rows.</summary>
    public void Close()
    {
        var outlasting = 0.0;
        for (var k = _ending.Length - 1; k >= 0; k--)
        {
            Exposures[k] += outlasting;
            outlasting += _ending[k];
        }
    }
}
