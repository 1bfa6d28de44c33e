using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Arrays;

/// <summary>Something in a file, under the name that <c>--var</c> knows it by, such as <c>rig.frames{2}</c>.</summary>
internal abstract record Variable(string Name)
{
    /// <summary>Reads the name and coordinate of each axis. Null unless the file names them.</summary>
    public Func<IReadOnlyList<Dimension>>? Dimensions { get; init; }

    /// <summary>Reads a list of names, dates or numbers as what the file says that they are.</summary>
    public Func<Column>? Cells { get; init; }

    /// <summary>Reads the columns of a variable that the file says is a table. Null for any other.</summary>
    public Func<IReadOnlyList<Column>>? Table { get; init; }
}

/// <summary>An array of real numbers, whose values stay in the file until they are asked for.</summary>
/// <param name="Name">The array's name.</param>
/// <param name="Shape">The shape as the program that wrote it shows it.</param>
/// <param name="ColumnMajor">True when the first axis varies fastest in the file.</param>
/// <param name="Open">Starts reading the values in the file's order.</param>
internal sealed record NumericArray(string Name, int[] Shape, bool ColumnMajor, Func<ValueReader> Open) : Variable(Name)
{
    public long Count => Shape.Aggregate(1L, (count, length) => count * length);

    /// <summary>The number of axes that are longer than 1.</summary>
    public int LongAxes => Shape.Count(length => length > 1);

    /// <summary>The number of axes, less those of length 1 that make it more than a fleet's four.</summary>
    public int Rank => Math.Min(Shape.Length, Math.Max(LongAxes, 4));

    /// <summary>True when skipping is free and several readers may be open at once.</summary>
    public bool RandomAccess { get; init; }

    /// <summary>True when the last axis holds red, green, blue and perhaps opacity.</summary>
    public bool IsColour { get; init; }

    /// <summary>True when the file says that the values count the time since some date.</summary>
    public bool IsDeclaredDates { get; init; }

    public static NumericArray Of(string name, int[] shape, ReadOnlyMemory<double> values) =>
        new(name, shape, ColumnMajor: false, () => new MemoryValues(values));

    /// <summary>All values, in the file's order.</summary>
    public double[] ReadAll()
    {
        if (Count > Limits.FrameValues)
        {
            throw new UnsupportedFileException(
                $"an array of {Words.Shape(Shape)} is past the limit of {Limits.FrameValues:N0} values",
                Limits.SplitIt);
        }

        using var reader = Open();
        var values = new double[Count];
        reader.Read(values);
        reader.Verify();
        return values;
    }
}

/// <summary>A MATLAB cell array or struct array, its items in column-major order.</summary>
internal sealed record CellArray(string Name, int[] Shape, IReadOnlyList<Variable> Items) : Variable(Name);

/// <summary>Named members: a struct, an HDF5 group, or a file's top level.</summary>
internal sealed record VariableGroup(string Name, IReadOnlyList<(string Key, Variable Value)> Members) : Variable(Name)
{
    /// <summary>
    /// True for a group that is not in the file as such, but gathers one member from each asset's own group.
    /// </summary>
    public bool IsAcrossAssets { get; init; }

    /// <summary>The members that are named alike but for a number, such as unit1, unit2...; else none.</summary>
    public List<(string Key, Variable Value)> Series()
    {
        if (IsAcrossAssets)
        {
            return [.. Members];
        }

        var fewest = Members.Count == 1 && Name is not "" ? 1 : 2;
        var series = Members.Where(member => member.Key.Any(char.IsAsciiDigit))
            .GroupBy(member => Labels.WithoutDigits(member.Key)).MaxBy(alike => alike.Count());
        return series?.Count() >= fewest ? [.. series.OrderBy(member => member.Key, NaturalOrder.Instance)] : [];
    }
}

/// <summary>
/// Anything that holds no real numbers. <paramref name="What"/> says what it is instead, and what to do.
/// </summary>
internal sealed record OtherVariable(string Name, string What) : Variable(Name)
{
    /// <summary>The description of text, which is never mistaken for the data.</summary>
    public const string Text = "text";

    /// <summary>The number of axes of an array of numbers that is not read. It may be the data.</summary>
    public int Rank { get; init; }
}
