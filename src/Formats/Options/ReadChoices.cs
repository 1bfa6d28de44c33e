namespace GridCV.Formats;

/// <summary>What a file or folder holds.</summary>
public enum DataLayout
{
    /// <summary>A sensor table: a row per asset and time, a column per channel.</summary>
    Table,

    /// <summary>A block of numbers, such as a camera's temperature matrix.</summary>
    Matrix,

    /// <summary>A folder whose files are the frames of one asset.</summary>
    Frames,
}

/// <summary>A unit for counting the time between dates.</summary>
public enum TimeUnit
{
    /// <summary>Seconds.</summary>
    Seconds,

    /// <summary>Minutes.</summary>
    Minutes,

    /// <summary>Hours.</summary>
    Hours,

    /// <summary>Days of 24 hours.</summary>
    Days,
}

/// <summary>The order of the parts of a date.</summary>
public enum DateOrder
{
    /// <summary>01/02/2024 is 1 February.</summary>
    DayFirst,

    /// <summary>01/02/2024 is 2 January.</summary>
    MonthFirst,

    /// <summary>24-02-01 is 1 February 2024.</summary>
    YearFirst,
}

/// <summary>The mark before a number's fraction.</summary>
public enum DecimalMark
{
    /// <summary>1.234 is a little over one, and 1,234 is over a thousand.</summary>
    Point,

    /// <summary>1,234 is a little over one, and 1.234 is over a thousand.</summary>
    Comma,
}
