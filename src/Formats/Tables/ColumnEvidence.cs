using System.Globalization;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Tables;

/// <summary>What the values in a table's first rows show about the role of a column.</summary>
internal sealed class ColumnEvidence(IReadOnlyList<SampleRow> rows)
{
    private static readonly HashSet<string> EngineeringUnits = new(
        ("degc degf °c °f celsius fahrenheit kelvin bar mbar psi pa kpa mpa rpm hz khz mm/s m/s m/s2 in/s mm um µm " +
         "mv kv volt volts ma amp amps kw kwh mw nm kn kg l/min l/s m3/h gpm % ppm db").Split(' '),
        StringComparer.OrdinalIgnoreCase);

    public int Rows => rows.Count;

    /// <summary>The number of different values. The column -1 has one.</summary>
    public int Distinct(int column) => rows.DistinctBy(row => Cell(row, column)).Count();

    /// <summary>True for whole numbers that go up by one on every row.</summary>
    public bool CountsRows(int column) => rows.Count >= 4 && double.IsInteger(Number(rows[0], column))
        && Array.TrueForAll(Sequences.Gaps([.. rows.Select(row => Number(row, column))]), gap => gap == 1);

    public bool HoldsUnits(int column) => rows.All(row => EngineeringUnits.Contains(row[column]));

    public bool HoldsText(int column) => !rows.All(row => NumberParser.IsNumber(row[column]));

    public bool HoldsDates(int column) =>
        rows.All(row => Dates.IsDate(row[column]) || IsoDates.OfStamp(Number(row, column)).IsValid);

    /// <summary>True when the column has more than one value within some asset.</summary>
    public bool Changes(int asset, int column) =>
        rows.DistinctBy(row => (Cell(row, asset), row[column])).Count() > Distinct(asset);

    public bool HoldsFractions(int column) =>
        rows.Any(row => Number(row, column) is var value && double.IsFinite(value) && !double.IsInteger(value));

    /// <summary>True when more than a few rows have the same asset and time as another.</summary>
    public bool Collides(int asset, int time) =>
        time >= 0 && rows.DistinctBy(row => (Cell(row, asset), row[time])).Count() < 0.95 * rows.Count;

    /// <summary>True when each asset's rows follow one another, as they do unless the table was shuffled.</summary>
    public bool IsGrouped(int asset) =>
        rows.Zip(rows.Skip(1)).Count(pair => Cell(pair.First, asset) != Cell(pair.Second, asset)) < Distinct(asset);

    /// <summary>
    /// The differences between each asset's successive values, in the file's order or in ascending order.
    /// </summary>
    public double[] Steps(int asset, int column, bool sorted = false) =>
    [
        .. rows.GroupBy(row => Cell(row, asset), row => Number(row, column))
            .SelectMany(values => Sequences.Gaps([.. sorted ? values.Order() : values.AsEnumerable()])),
    ];

    /// <summary>True when the column nearly always rises within an asset.</summary>
    public bool Rises(int asset, int column) =>
        Steps(asset, column) is [_, ..] steps && steps.Count(step => step > 0) >= 0.95 * steps.Length;

    /// <summary>
    /// True when most of each asset's values are one and the same step apart, in any order of the rows.
    /// </summary>
    public bool IsEvenlySpaced(int asset, int column)
    {
        var steps = Steps(asset, column, sorted: true);
        var usual = steps.Where(step => step > 0).CountBy(step => step.ToString("G6", CultureInfo.InvariantCulture))
            .Select(step => step.Value).DefaultIfEmpty().Max();
        return 2 * usual > steps.Length && steps.Count(step => step == 0) <= 1 + (steps.Length / 20);
    }

    private static string Cell(SampleRow row, int column) => column < 0 ? "" : row[column];

    private static double Number(SampleRow row, int column) =>
        NumberParser.Parse(row[column], out var value) > NumberKind.Missing ? value : double.NaN;
}
