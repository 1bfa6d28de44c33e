namespace GridCV.Formats.Parsing;

/// <summary>
/// A date or a time of day in seconds since 1970, under each order of its parts. An impossible reading is NaN. The
/// readings are in UTC if the text names a zone, and else on the writer's own clock.
/// </summary>
internal readonly record struct DateReading(double DayFirst, double MonthFirst, double YearFirst)
{
    public static DateReading None { get; } = Of(double.NaN);

    /// <summary>The seconds by which the text's zone is ahead of UTC; null if it names none.</summary>
    public double? Offset { get; init; }

    /// <summary>True when the zone's name, such as CST, has other meanings in other parts of the world.</summary>
    public bool IsZoneAmbiguous { get; init; }

    public bool HasDate { get; init; }

    public bool HasTime { get; init; }

    public bool IsValid => !(double.IsNaN(DayFirst) && double.IsNaN(MonthFirst) && double.IsNaN(YearFirst));

    /// <summary>True when the order of the parts makes a difference.</summary>
    public bool DependsOnOrder => !DayFirst.Equals(MonthFirst) || !DayFirst.Equals(YearFirst);

    /// <summary>
    /// The reading on the writer's own clock if its zone is ambiguous, for when the user names the zone.
    /// </summary>
    public DateReading WithoutAmbiguousZone() => this is { IsZoneAmbiguous: true, Offset: { } offset }
        ? this with
        {
            DayFirst = DayFirst + offset,
            MonthFirst = MonthFirst + offset,
            YearFirst = YearFirst + offset,
            Offset = null,
        }
        : this;

    /// <summary>A reading that is the same in every order.</summary>
    public static DateReading Of(double seconds) => new(seconds, seconds, seconds);
}
