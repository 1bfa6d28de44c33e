using System.Globalization;
using GridCV.Formats.Arrays;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Hdf5;

/// <summary>
/// A table that pandas has saved in a group of an HDF5 file. Both of its formats keep the columns of one type together
/// as a block: the fixed format in a dataset, and the table format in a field of its records.
/// </summary>
internal sealed class PandasTable(Hdf5Object group, Hdf5Links links)
{
    private readonly Hdf5Attributes _attributes = new(group);

    /// <summary>Reads the group's columns, the index first. Null if the group is no such table.</summary>
    public static Func<IReadOnlyList<Column>>? In(Hdf5Object group, Hdf5Links links)
    {
        var table = new PandasTable(group, links);
        return table._attributes.Text("pandas_type") switch
        {
            "frame" => table.ReadFixed,
            "frame_table" => table.ReadRecords,
            _ => null,
        };
    }

    private static InvalidDataException Incomplete() => new("its pandas table lacks a part");

    private static UnsupportedFileException Unsupported(string name) => new(
        $"the column {Words.Quote(name)} holds neither numbers, dates nor text", "Save the table as Parquet");

    private static List<string> NamesIn(object? list) => list is List<object?> names
        ? names.ConvertAll(name => Spell(name) ?? throw Unsupported("names"))
        : throw Incomplete();

    private static string? Spell(object? cell) => cell switch
    {
        null or double.NaN => "",
        string text => text.Trim(),
        long or double => Convert.ToString(cell, CultureInfo.InvariantCulture),

        // pandas' own NA and NaT are saved as the names of those objects.
        List<object?> and ([string, "NA"] or [List<object?> and [_, "__nat_unpickle" or "_nat_unpickle"], _]) => "",
        _ => null,
    };

    /// <summary>Times count a unit, and the least number stands for none. Durations become seconds.</summary>
    private static Column Typed(Column stored, string? type, bool hasZone)
    {
        var perSecond = type?.Split('[', ',', ']').ElementAtOrDefault(1) switch
        {
            "s" => 1,
            "ms" => 1e3,
            "us" => 1e6,
            _ => 1e9,
        };
        double Seconds(int i) => stored.Number(i) is { } count and not long.MinValue ? count / perSecond : double.NaN;

        return type?.Split('[')[0] switch
        {
            "datetime64" => Column.OfDates(stored.Name, stored.Length, Seconds, hasZone),
            "timedelta64" => Column.OfNumbers(stored.Name, stored.Length, Seconds),
            _ => stored,
        };
    }

    /// <summary>The labels that the codes stand for. The code -1 is an empty cell.</summary>
    private static Column Decoded(Column codes, Column labels)
    {
        int At(int i) => codes.Number(i) is { } code && code < labels.Length ? (int)code : throw Incomplete();

        return labels with
        {
            Length = codes.Length,
            Text = i => At(i) < 0 ? "" : labels.Text(At(i)),
            Number = i => At(i) < 0 ? null : labels.Number(At(i)),
        };
    }

    /// <summary>An index without a name only numbers the rows, unless it holds dates or names.</summary>
    private static List<Column> Join(IEnumerable<Column> index, List<string> order, List<Column> columns)
    {
        var byName = columns.ToLookup(column => column.Name);
        List<Column> all =
        [
            .. index.Where(level => level.Name is not "" || level.Kind != ColumnKind.Numbers).Select(level =>
                level.Name is "" ? level with { Name = level.Kind == ColumnKind.Dates ? "date" : "name" } : level),
            .. order.Distinct().SelectMany(name => byName.Contains(name) ? byName[name] : throw Incomplete()),
        ];
        return all.TrueForAll(column => column.Length == all[0].Length) ? all : throw Incomplete();
    }

    private Hdf5Dataset Dataset(params string[] path) =>
        path.Aggregate(
            (Hdf5Object?)group,
            (parent, name) => parent is null ? null : links.MembersOf(parent).Find(one => one.Name == name).Target)
        is { IsDataset: true } found
            ? new Hdf5Dataset(found, links)
            : throw Incomplete();

    private List<Column> ReadFixed()
    {
        if (_attributes.Text("axis0_variety") == "multi")
        {
            throw new UnsupportedFileException("its columns have several levels of names", "Give each a single name");
        }

        List<string> Names(string dataset) => Labels(dataset) is var names
            ? [.. Enumerable.Range(0, names.Length).Select(names.Text)]
            : [];

        IEnumerable<int> Count(string name) =>
            Enumerable.Range(0, _attributes.Numbers(name) is [>= 0 and <= Limits.Items and var count] ? (int)count : 0);

        return Join(
            _attributes.Text("axis1_variety") == "multi"
                ? Count("axis1_nlevels").Select(i => Decoded(Labels($"axis1_label{i}"), Labels($"axis1_level{i}")))
                : [Labels("axis1")],
            Names("axis0"),
            [.. Count("nblocks").SelectMany(i => Block(Dataset($"block{i}_values"), Names($"block{i}_items")))]);
    }

    private Column Labels(string name)
    {
        var dataset = Dataset(name);
        return Block(dataset, [dataset.Attributes.Text("name") is { } own and not "N." ? own : ""]).First();
    }

    /// <summary>A block has a row for each of the table's. One of Python objects is a single pickled array.</summary>
    private static IEnumerable<Column> Block(Hdf5Dataset dataset, List<string> names)
    {
        var attributes = dataset.Attributes;
        if (attributes.Has("shape"))
        {
            // An empty array is stored as one cell, with its true shape in this attribute.
            return names.Select(name => Column.OfNumbers(name, 0, _ => double.NaN));
        }

        var cells = Hdf5Cells.Of(dataset);
        if (dataset.Type is not { Class: Hdf5Class.VariableLength, IsText: false })
        {
            var hasZone = attributes.Text("tz") is not (null or "N.");
            return Split(cells, names)
                .Select(column => Typed(column, attributes.Text("value_type") ?? attributes.Text("kind"), hasZone));
        }

        var array = cells.Count == 1 ? Pickle.Read(cells.InHeap(0)) : null;
        return array is List<object?> and [_, _, List<object?> and [.., List<object?> items]] && names.Count > 0
            ? names.Select((name, position) =>
            {
                string[] texts = [.. Enumerable.Range(0, items.Count / names.Count)
                    .Select(row => Spell(items[(row * names.Count) + position]) ?? throw Unsupported(name))];
                return Column.OfText(name, texts.Length, i => texts[i]);
            })
            : throw Unsupported(names.FirstOrDefault(""));
    }

    private static IEnumerable<Column> Split(Hdf5Cells cells, List<string> names) =>
        cells.Items() is var items && items.Count == names.Count
            ? items.Zip(names, (item, name) => item.ToColumn(name) ?? throw Unsupported(name))
            : throw Incomplete();

    private List<Column> ReadRecords()
    {
        var table = Dataset("table");
        var attributes = table.Attributes;
        var info = _attributes.Unpickle("info");
        var missing = _attributes.Text("nan_rep");
        IEnumerable<Column> ColumnsOf(string field, Hdf5Cells cells)
        {
            var notes = Pickle.Get(info, field);
            var isIndex = field == "index";
            var names = isIndex
                ? [Pickle.Get(notes, "index_name") as string ?? ""]
                : NamesIn(attributes.Unpickle($"{field}_kind"));
            var type = attributes.Text(isIndex ? "index_kind" : $"{field}_dtype");
            return Split(cells, names).Select(column =>
                attributes.Text($"{field}_meta") == "category"
                    ? Decoded(column, Categories(field) with { Name = column.Name })
                : column.Kind == ColumnKind.Text
                    ? column with { Text = i => column.Text(i) is var text && text != missing ? text : "" }
                : Typed(column, type, Pickle.Get(notes, "tz") is not null));
        }

        var fields = Hdf5Cells.Of(table).Members().ToLookup(field => field.Name == "index");
        return _attributes.Unpickle("non_index_axes") is List<object?> and [List<object?> and [1L, var order]]
            ? Join(
                fields[true].SelectMany(field => ColumnsOf(field.Name, field.Cells)),
                NamesIn(order),
                [.. fields[false].SelectMany(field => ColumnsOf(field.Name, field.Cells))])
            : throw Incomplete();
    }

    private Column Categories(string field) =>
        Hdf5Cells.Of(Dataset("meta", field, "meta", "table")).Members().LastOrDefault().Cells?.ToColumn("")
            ?? throw Incomplete();
}
