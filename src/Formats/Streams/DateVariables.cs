using GridCV.Formats.Arrays;
using GridCV.Formats.Files;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Streams;

/// <summary>Recognises a variable that holds only dates, and so says when the readings beside it were taken.</summary>
internal static class DateVariables
{
    private const int Sampled = 60;

    /// <summary>The years 1970 to 2100 in MATLAB's days; 1990 to 2100 in seconds and milliseconds since 1970.</summary>
    private static readonly (double First, double Last)[] SerialRanges =
        [(719_529, 767_011), (6.3e8, 4.1e9), (6.3e11, 4.1e12)];

    /// <summary>
    /// True when the file says so, when each row is a year, month, day, hour, minute and second, or when the values are
    /// serial dates that rise.
    /// </summary>
    public static bool HoldsOnlyDates(Variable variable)
    {
        var arrays = ArraysIn(variable).Where(array => array.Count > 0).Take(Sampled).ToList();
        if (arrays.Count == 0 || arrays.Exists(array => array.LongAxes > 2))
        {
            return false;
        }

        return arrays.TrueForAll(array => array.IsDeclaredDates) || arrays.TrueForAll(HoldsDateRows)
            || AreSerialDates(arrays, isNamedSo: ColumnNames.Is(variable.Name.Split('.', '/')[^1], ColumnNames.Time));
    }

    private static IEnumerable<NumericArray> ArraysIn(Variable variable) => variable switch
    {
        NumericArray array => [array],
        CellArray cells => cells.Items.SelectMany(ArraysIn),
        VariableGroup group => group.Series().SelectMany(member => ArraysIn(member.Value)),
        _ => [],
    };

    /// <summary>MATLAB's <c>clock</c> and <c>datevec</c> give such rows.</summary>
    private static bool HoldsDateRows(NumericArray array)
    {
        if (array.Shape is not ([6] or [6, 1] or [<= Limits.Items, 6]))
        {
            return false;
        }

        var values = array.ReadAll();
        var rows = values.Length / 6;
        return Enumerable.Range(0, rows).All(row =>
            Enumerable.Range(0, 6).Select(part => values[array.ColumnMajor ? (part * rows) + row : (6 * row) + part])
                .ToArray()
                is [>= 1900
                    and <= 2100, >= 1 and <= 12, >= 1 and <= 31, >= 0 and <= 24, >= 0 and < 60, >= 0 and <= 61] date
            && date[..^1].All(double.IsInteger));
    }

    /// <summary>Readings can have such values too, so they must rise in a vector, or be named like a time.</summary>
    private static bool AreSerialDates(List<NumericArray> arrays, bool isNamedSo)
    {
        if (!isNamedSo && arrays.Exists(array => array.LongAxes > 1))
        {
            return false;
        }

        // Single values rise from cell to cell, and vectors within themselves.
        var samples = arrays.Select(Start).TakeWhile(values => Array.TrueForAll(values, IsSerialDate)).ToList();
        List<double[]> runs = arrays.TrueForAll(array => array.Count == 1)
            ? [[.. samples.SelectMany(one => one)]]
            : samples;
        var steps = runs.SelectMany(run => Sequences.Gaps([.. run])).ToList();
        return samples.Count == arrays.Count && samples.Exists(values => values.Length > 0)
            && (isNamedSo || (steps.Count > 1 && steps.TrueForAll(step => step > 0)));
    }

    private static bool IsSerialDate(double value) =>
        Array.Exists(SerialRanges, range => value >= range.First && value <= range.Last);

    private static double[] Start(NumericArray array)
    {
        var values = new double[Math.Min(array.Count, Sampled)];
        using var reader = array.Open();
        reader.Read(values);
        return Array.FindAll(values, value => !double.IsNaN(value));
    }
}
