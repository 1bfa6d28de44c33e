using System.Text.Json.Nodes;
using GridCV.Engine;
using GridCV.Formats.Messages;
using GridCV.Formats.Output;

namespace GridCV.Formats.Results;

/// <summary>A column of numbers, text or flags, in a table that is written as CSV or as JSON.</summary>
internal sealed record ResultColumn<T>(
    string Name, Func<T, double?>? Number = null, Func<T, string?>? Text = null, Func<T, Warnings>? Flags = null);

internal static class ResultColumns
{
    public static void Write<T>(this IReadOnlyList<ResultColumn<T>> columns, Stream destination, IEnumerable<T> rows)
    {
        using var csv = new CsvWriter(destination);
        csv.Header(columns.Select(column => column.Name));
        foreach (var row in rows)
        {
            foreach (var column in columns)
            {
                _ = column switch
                {
                    { Number: { } number } => csv.Numbers(number(row)),
                    { Flags: { } flags } => csv.Text(string.Join('|', FlagWords.Each(flags(row)).Select(Names.Of))),
                    _ => csv.Text(column.Text!(row)),
                };
            }

            csv.EndRow();
        }
    }

    /// <summary>An object for each row, with a field for each column. The flags are a list.</summary>
    public static JsonArray ToJson<T>(this IReadOnlyList<ResultColumn<T>> columns, IEnumerable<T> rows)
    {
        var fields = columns.DistinctBy(column => column.Name).ToList();
        return JsonOutput.List(rows, row => new JsonObject(fields.Select(
            column => KeyValuePair.Create(column.Name, column switch
            {
                { Number: { } number } => JsonOutput.Number(number(row)),
                { Flags: { } flags } => JsonOutput.List(FlagWords.Each(flags(row)), flag => Names.Of(flag)),
                _ => column.Text!(row),
            }))));
    }
}
