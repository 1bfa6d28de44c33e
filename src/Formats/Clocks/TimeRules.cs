namespace GridCV.Formats.Clocks;

/// <summary>What must be known about a whole column of times before any one of them can be read.</summary>
internal sealed record TimeRules
{
    public DateOrder? Order { get; init; }

    /// <summary>The zone of times that name none.</summary>
    public Zone? Zone { get; init; }

    /// <summary>True when numbers such as 202401310800 are dates.</summary>
    public bool NumbersAreStamps { get; init; }

    /// <summary>True when numbers such as 45322.25 are dates, as a spreadsheet counts its days.</summary>
    public bool NumbersAreSerialDates { get; init; }

    /// <summary>True when a model or a log has dates, so that numbers such as 1706688000 are dates too.</summary>
    public bool ExpectsDates { get; init; }

    /// <summary>True when a time of day that falls far has passed midnight.</summary>
    public bool PassesMidnight { get; init; }

    /// <summary>Rows up to this time come from a clock that was reset, and are skipped.</summary>
    public double ResetUntil { get; init; } = double.NegativeInfinity;

    /// <summary>For each machine, the positions of the rows whose hour meter is wrong, if any are.</summary>
    public Dictionary<string, HashSet<int>>? WrongMeterRows { get; init; }
}
