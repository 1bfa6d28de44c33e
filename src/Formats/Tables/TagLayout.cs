using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Tables;

/// <summary>The columns of a historian's table, in which each row is one reading of one sensor.</summary>
/// <param name="Tag">The column that names the sensor.</param>
/// <param name="Value">The column of the reading.</param>
/// <param name="Quality">The column that says whether the reading is good, or -1.</param>
/// <param name="NamesMachine">True when a tag begins with its machine, as in P101.temp.</param>
internal sealed record TagLayout(int Tag, int Value, int Quality, bool NamesMachine)
{
    /// <summary>True when tags hold the name of the machine that their rows already have, as in p1,p1.temp.</summary>
    public bool RepeatsMachine { get; init; }

    /// <summary>The tables with their tag layout, if they are tag-and-value tables.</summary>
    public static IReadOnlyList<Table> Apply(IReadOnlyList<Table> tables, ReadContext context)
    {
        var options = context.Options;
        var isGiven = (options.TagColumn ?? options.ValueColumn) is not null;
        if (tables[0].IsNone(options.TagColumn ?? context.Training?[MetadataKeys.TagColumn]))
        {
            context.SaveSetting(MetadataKeys.TagColumn, Table.None);
            return tables;
        }

        if (WithTags(tables[0], isGiven, context) is not { Tags: { } layout } first)
        {
            return !isGiven ? tables : throw tables[0].File.Fault(
                $"needs both {ReadKeys.TagColumn} and {ReadKeys.ValueColumn} to be read as a tag-and-value table.");
        }

        List<Table> tagged = [first,
            .. tables.Skip(1).Select(table => WithTags(table, isGiven, context) ?? throw table.File.Fault(
                $"is not a tag-and-value table, but {first.File.Path} is. Give it the same header, or move it "
                + "out of the folder."))];
        var isExpected = isGiven || context.Training?[MetadataKeys.TagColumn] is not null;
        var survey = new TagSurvey(tagged, context);
        if (!isExpected && !survey.HasMachineWithTwoTags)
        {
            return tables;
        }

        survey.RefuseUnshared(first, context);
        if (survey.TagsHoldMachine)
        {
            tagged = tagged.ConvertAll(table => table with { Tags = table.Tags! with { RepeatsMachine = true } });
            context.Notices.Add("Each machine's name is left out of its tags, so that machines share their sensors.");
        }

        if (!isGiven)
        {
            context.Guesses.Add(
                null,
                $"each row is taken as one reading, of the sensor in {first.Describe(layout.Tag)}",
                "the headers name a tag and a value",
                ReadKeys.TagColumn,
                ReadKeys.ValueColumn);
        }

        context.SaveSetting(MetadataKeys.TagColumn, first.NameOf(layout.Tag));
        context.SaveSetting(MetadataKeys.ValueColumn, first.NameOf(layout.Value));
        return tagged;
    }

    /// <summary>
    /// The position of the mark between the machine and the sensor in a tag, or -1. A control system's parameter, as in
    /// P101.temp.PV, belongs to the sensor.
    /// </summary>
    public static int MarkIn(ReadOnlySpan<char> tag)
    {
        var mark = LastMarkIn(tag);
        var isParameter = mark >= 0 && tag[(mark + 1)..] is "PV" or "pv" or "SP" or "OP" or "CV" or "F_CV" or "OUT";
        return isParameter && LastMarkIn(tag[..mark]) is >= 0 and var earlier ? earlier : mark;
    }

    private static int LastMarkIn(ReadOnlySpan<char> tag) =>
        tag.LastIndexOfAny(@"./:\") is > 0 and var mark && mark + 1 < tag.Length && char.IsLetter(tag[mark + 1])
            ? mark
            : -1;

    private static Table? WithTags(Table table, bool isGiven, ReadContext context)
    {
        int Column(string? given, string key, OptionKey option, string[] names, int taken)
        {
            var trained = context.Training?[key] is { } name ? ColumnNames.Matches(table.Header ?? [], name) : [];
            return given is not null
                ? table.Column(given, option)
                : trained.Concat(ColumnNames.FindAll(table.Header ?? [], names))
                    .Where(column => column != table.Time && column != taken)
                    .OrderBy(column => column == table.Asset).FirstOrDefault(-1);
        }

        var options = context.Options;
        var value =
            Column(options.ValueColumn, MetadataKeys.ValueColumn, ReadKeys.ValueColumn, ColumnNames.Value, table.Asset);
        var tag = Column(options.TagColumn, MetadataKeys.TagColumn, ReadKeys.TagColumn, ColumnNames.Tag, value);
        var quality = ColumnNames.Find(table.Header ?? [], ["quality", "dataquality", "qualitycode", "status"]);
        if (tag < 0 || value < 0 || table.Time < 0 || table.Meter >= 0)
        {
            return null;
        }

        var rows = table.Sheet.Sample.Where(row => row.Line >= table.First.Line).ToList();
        var namesMachine = (table.Asset < 0 || table.Asset == tag) && rows.TrueForAll(row => MarkIn(row[tag]) >= 0);
        var hasOtherReadings = table.OtherColumns.Except([tag, value, quality])
            .Any(column => rows.Exists(row => NumberParser.IsNumber(row[column])));

        // A tag that stands where the asset does is the machine's own, unless it has both parts.
        var isExpected = isGiven || context.Training?[MetadataKeys.TagColumn] is not null;
        return !isExpected && (hasOtherReadings || (table.Asset == tag && !namesMachine)) ? null : table with
        {
            Asset = table.Asset == tag ? -1 : table.Asset,
            Tags = new TagLayout(tag, value, quality, namesMachine),
        };
    }
}
