using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;
using GridCV.Formats.Streams;

namespace GridCV.Formats.Tables;

/// <summary>
/// Finds a table in a file of arrays: records or a pandas table, netCDF's variables of readings over time, vectors of
/// one length, or a matrix.
/// </summary>
internal static class ArrayTables
{
    /// <summary>Null when the file's data is no table.</summary>
    /// <param name="file">The file.</param>
    /// <param name="isAskedFor">True when the options or the model say that the data is a table.</param>
    /// <param name="context">The read.</param>
    public static Sheet? Find(InputFile file, bool isAskedFor, ReadContext context)
    {
        using var arrays = ArrayFile.Open(file, context);
        var name = context.Options.Variable;
        var trained = context.Training?[MetadataKeys.Variable] is { } saved
            ? VariableFinder.Find(arrays.Root, saved)
            : null;
        var start = name is null ? trained ?? arrays.Root : VariableFinder.Find(arrays.Root, name);
        var tables = new List<(string Name, Func<IReadOnlyList<Column>> Read)>();
        if (start is not null && Collect(start, tables, isAskedFor, context) && tables.Count > 0)
        {
            context.SaveSetting(MetadataKeys.Variable, name);
            return new ColumnSheet(file, Choose(tables.ConvertAll(one => (one.Name, one.Read())), file, context));
        }

        if (!isAskedFor
            || DataVariable.Choose(arrays, context) is not NumericArray { Shape: [var rows, var width] } array)
        {
            return null;
        }

        var values = array.ReadAll();
        var columns = Enumerable.Range(0, rows == 0 ? 0 : width).Select(column => Column.OfNumbers(
            "", rows, row => values[array.ColumnMajor ? (column * rows) + row : (row * width) + column]));
        return new ColumnSheet(file, [.. columns], hasNames: false);
    }

    /// <summary>Adds the tables in or below a variable. False if there are frames, which are the data.</summary>
    private static bool Collect(
        Variable variable, List<(string, Func<IReadOnlyList<Column>>)> tables, bool isAskedFor, ReadContext context)
    {
        if (variable.Table is { } stated)
        {
            tables.Add((variable.Name, stated));
            return true;
        }

        List<Variable> members = variable is VariableGroup group
            ? [.. group.Members.Select(member => member.Value)]
            : [variable];
        if (members.Exists(member => IsFrames(member) && !DimensionTable.IsTabular(Dimension.Of(member, context))))
        {
            return false;
        }

        if (DimensionTable.Of(members, context) is { } named)
        {
            tables.Add((variable.Name, named.Read));
        }
        else if (Vectors(members, isAskedFor) is [_, _, ..] vectors)
        {
            tables.Add((variable.Name, () => vectors.ConvertAll(DimensionTable.CellsOf)));
        }

        return members.Where(member => member != variable && (member is VariableGroup || member.Table is not null))
            .All(member => Collect(member, tables, isAskedFor, context));
    }

    private static bool IsFrames(Variable variable) => variable switch
    {
        NumericArray array => array is { LongAxes: > 1, IsDeclaredDates: false },
        OtherVariable other => other.Rank > 1,
        _ => variable is CellArray && DataVariable.Depth(variable) > 1,
    };

    /// <summary>The vectors as long as one named like a time; else, if a table is asked for, the longest.</summary>
    private static List<Variable> Vectors(List<Variable> members, bool isAskedFor)
    {
        static long LengthOf(Variable variable) => variable switch
        {
            NumericArray array => array.LongAxes == 1 ? array.Count : 0,
            _ => variable.Cells?.Invoke().Length ?? 0,
        };

        var time = members.Find(member => ColumnNames.Is(DimensionTable.NameOf(member), ColumnNames.Time));
        var length = time is not null ? LengthOf(time)
            : isAskedFor ? members.Select(LengthOf).DefaultIfEmpty().Max()
            : 0;
        return length > 1 ? members.FindAll(member => LengthOf(member) == length) : [];
    }

    /// <summary>The only table; else the only one with times; else all of them, if each is one asset's.</summary>
    private static IReadOnlyList<Column> Choose(
        List<(string Name, IReadOnlyList<Column> Columns)> tables, InputFile file, ReadContext context)
    {
        static IEnumerable<string> Header(IReadOnlyList<Column> columns) => columns.Select(column => column.Name);

        var timed = tables.Count == 1
            ? tables
            : tables.FindAll(table => ColumnNames.Find(Header(table.Columns), ColumnNames.Time) >= 0);
        if (timed is [var only])
        {
            if (tables.Count > 1)
            {
                context.Guesses.Add(
                    file, $"the data is taken from {only.Name}", "no other table has times", ReadKeys.Variable);
            }

            return only.Columns;
        }

        var names = (timed is [] ? tables : timed).ConvertAll(table => table.Name is "" ? "/" : table.Name);
        if (timed is [] || ColumnNames.Find(Header(timed[0].Columns), ColumnNames.Asset) >= 0
            || !timed.TrueForAll(table => Header(table.Columns).SequenceEqual(Header(timed[0].Columns))))
        {
            throw file.Fault($"holds several tables: {Words.Some(names, 10)}. Choose one with {ReadKeys.Variable}.");
        }

        context.Guesses.Add(
            file,
            $"each of {Words.Some(names, 3)} is taken as an asset",
            "they have the same columns",
            ReadKeys.Variable);
        var shortNames = names.ConvertAll(name => name.Split('/', '.')[^1]);
        return Stack(timed.ConvertAll(table => table.Columns), shortNames.Distinct().Count() == names.Count
            ? shortNames
            : names.ConvertAll(name => name[..Math.Max(1, name.LastIndexOfAny(['/', '.']))]));
    }

    /// <summary>The tables one below the other, with a first column of their names.</summary>
    private static List<Column> Stack(List<IReadOnlyList<Column>> tables, List<string> names)
    {
        (int Table, int Row)[] rows =
            [.. tables.SelectMany((table, i) => Enumerable.Range(0, table[0].Length).Select(row => (i, row)))];
        return
        [
            Column.OfText("asset", rows.Length, i => names[rows[i].Table]),
            .. tables[0].Select((column, position) => column with
            {
                Length = rows.Length,
                Text = i => tables[rows[i].Table][position].Text(rows[i].Row),
                Number = i => tables[rows[i].Table][position].Number(rows[i].Row),
            }),
        ];
    }
}
