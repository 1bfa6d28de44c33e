using System.Globalization;

namespace GridCV.Formats.Arrays;

internal enum ColumnKind
{
    Numbers,
    Text,
    Dates,
}

/// <summary>The cells of a table's column, or the labels along an array's axis. They are held in memory.</summary>
/// <param name="Name">Its name in the file.</param>
/// <param name="Kind">What it holds.</param>
/// <param name="Length">The number of cells.</param>
/// <param name="Text">A cell as a text file would spell it, by its position from 0.</param>
/// <param name="Number">A cell's number; null for text and dates.</param>
internal sealed record Column(
    string Name, ColumnKind Kind, int Length, Func<int, string> Text, Func<int, double?> Number)
{
    /// <summary>The seconds in the unit of its numbers, if the file says that they are times.</summary>
    public double? Seconds { get; init; }

    public static Column OfNumbers(string name, int length, Func<int, double> number) =>
        new(name, ColumnKind.Numbers, length, i => number(i).ToString(CultureInfo.InvariantCulture), i => number(i));

    public static Column OfText(string name, int length, Func<int, string> text) =>
        new(name, ColumnKind.Text, length, text, _ => null);

    /// <summary>Dates from seconds since 1970. NaN is an empty cell.</summary>
    public static Column OfDates(string name, int length, Func<int, double> seconds, bool isUtc)
    {
        // Rounding to microseconds hides the error of days or hours that were stored as floats.
        string Spell(int i) => seconds(i) switch
        {
            double.NaN => "",
            > -3e10 and < 2.5e11 and var time => DateTime.UnixEpoch.AddTicks(10 * (long)Math.Round(time * 1e6))
                .ToString("yyyy-MM-dd HH:mm:ss.FFFFFF", CultureInfo.InvariantCulture) + (isUtc ? "Z" : ""),
            _ => "no date",
        };

        return new(name, ColumnKind.Dates, length, Spell, _ => null);
    }

    /// <summary>A column of so many cells, each of which is the cell at some position in this one.</summary>
    public Column Gather(int length, Func<int, int> position) =>
        this with { Length = length, Text = i => Text(position(i)), Number = i => Number(position(i)) };
}
