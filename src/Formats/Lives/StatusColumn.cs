using System.Globalization;
using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Records;

namespace GridCV.Formats.Lives;

/// <summary>Reads which assets failed from a table of lives. Each column is judged by all of its rows.</summary>
/// <param name="table">The lives.</param>
/// <param name="context">The read.</param>
internal sealed class StatusColumn(RecordTable table, ReadContext context)
{
    /// <summary>Says that no column holds a status, so that every asset failed.</summary>
    private const string None = "none";

    private readonly IReadOnlyList<string> _header = table.Header ?? [];

    /// <summary>The columns that were read.</summary>
    public List<int> Used { get; } = [];

    /// <summary>Whether each row's asset failed; null when no column says.</summary>
    /// <param name="free">The columns that have no other role.</param>
    /// <param name="byPosition">The status column of a table without a header, or -1.</param>
    public bool[]? Read(List<int> free, int byPosition = -1)
    {
        int Named(string[] names) => ColumnNames.FindAll(_header, names).FirstOrDefault(free.Contains, -1);

        var options = context.Options;
        if (options.StatusColumn is None && ColumnNames.Matches(_header, None) is [])
        {
            return null;
        }

        var failed = byPosition >= 0 ? byPosition : Named(ColumnNames.Failed);
        var censored = Named(ColumnNames.Censored);
        if (options.FailedValues is { } list)
        {
            var few = free.FindAll(column => Values(column).Count is 2 or 3);
            int[] choices =
            [
                Given(),
                failed,
                censored,
                Named([.. ColumnNames.FailedFallback, .. ColumnNames.Status]),
                few is [var only] ? only : -1,
            ];
            return ByValues(choices.FirstOrDefault(column => column >= 0, -1), list);
        }

        if (Given() is >= 0 and var given)
        {
            return ByCodes(
                given, meansCensored: given < _header.Count && ColumnNames.Is(_header[given], ColumnNames.Censored));
        }

        return failed >= 0 || censored >= 0 ? ByHeaders(failed, censored) : Unnamed(free);
    }

    private static string Code(string cell) => Labels.Key(cell);

    /// <summary>Whether a word means a failure under any header; null if it takes the header to say.</summary>
    public static bool? Meaning(string code) => code switch
    {
        "failed" or "failure" or "fail" or "dead" or "broken" or "event" => true,
        "censored" or "running" or "suspended" or "suspension" or "alive" or "in service" or "active" or "ok" => false,
        "survived" or "right censored" or "right-censored" or "s" or "c" => false,
        _ => null,
    };

    private static bool? IsYes(string code) => code switch
    {
        "1" or "y" or "t" => true,
        "0" or "n" or "f" => false,
        _ => YesNo.OfWord(code),
    };

    private HashSet<string> Values(int column) => [.. table.Rows.Select(row => Code(row.Cells[column]))];

    private int Given() => context.Options.StatusColumn switch
    {
        null => -1,
        var text when int.TryParse(text, CultureInfo.InvariantCulture, out var position) && position >= 1
            && position <= table.Width =>
            position - 1,
        var text when ColumnNames.Named(_header, text) is >= 0 and var column => column,
        var text => throw table.File.Fault(
            $"has no column {Words.Quote(text)}, which {ReadKeys.StatusColumn} asks for. It has {table.Width} columns" +
            (table.Header is null ? " and no header." : $": {Words.Some(_header, 12)}.")),
    };

    private bool[] ByValues(int column, string list)
    {
        if (column < 0)
        {
            throw table.File.Fault(
                $"has no one column that {ReadKeys.FailedValues} could be about. Name it with "
                + $"{ReadKeys.StatusColumn}.");
        }

        Used.Add(column);
        var codes = list.Split(',', StringSplitOptions.TrimEntries).Select(Code).ToHashSet();
        if (!codes.Overlaps(Values(column)))
        {
            throw table.File.Fault(
                $"has none of {ReadKeys.FailedValues} {Words.Printable(list)} in {table.Describe(column)}, which " +
                $"holds {Words.Some(Values(column).Order(NaturalOrder.Instance))}. Name those that mean a failure.");
        }

        return [.. table.Rows.Select(row => codes.Contains(Code(row.Cells[column])))];
    }

    private bool[] ByHeaders(int failed, int censored)
    {
        var asFailed = failed < 0 ? null : ByCodes(failed, meansCensored: false);
        var asCensored = censored < 0 ? null : ByCodes(censored, meansCensored: true);
        if (asFailed?.Zip(asCensored ?? asFailed).Index().FirstOrDefault(row => row.Item.First != row.Item.Second) is
            { Item: (true, false) or (false, true), Index: var index })
        {
            throw table.File.Fault(
                $"has line {table.Rows[index].Line} as both failed and censored, or as neither. Correct it.");
        }

        // Some programs write 1 for a failure under these names, and others 0.
        var column = failed >= 0 ? failed : censored;
        if (column < _header.Count && ColumnNames.Is(_header[column], ["status", "cens", "censor", "censoring"])
            && Values(column).IsSubsetOf(["0", "1"]))
        {
            context.Guesses.Add(
                table.File,
                $"1 in {table.Describe(column)} is taken as {(failed >= 0 ? "a failure" : "still running")}",
                "that is the more usual meaning under this header",
                ReadKeys.FailedValues);
        }

        return asFailed ?? asCensored!;
    }

    private bool[] ByCodes(int column, bool meansCensored)
    {
        Used.Add(column);
        var values = Values(column);

        // F is "false" beside T, but "failure" beside the S of a suspension or the C of a censored life.
        var fIsFailure = !meansCensored && !values.Contains("t");
        if (fIsFailure && values.SetEquals(["f"]))
        {
            context.Guesses.Add(
                table.File, "F is taken as a failure, not as false", "no row has a T", ReadKeys.FailedValues);
        }

        return [.. table.Rows.Select(row =>
        {
            var code = Code(row.Cells[column]);
            return Meaning(code) ?? (code is "f" && fIsFailure ? true : (bool?)null)
                ?? (IsYes(code) is { } yes ? yes != meansCensored : throw Unclear(row, column, meansCensored));
        })];
    }

    private InputException Unclear(RecordRow row, int column, bool meansCensored) => table.File.Fault(
        $"has {Words.Quote(row.Cells[column])} on line {row.Line}, column {column + 1}, where it says whether the " +
        $"asset {(meansCensored ? "is censored" : "failed")}. " +
        (Values(column).IsSubsetOf(["1", "2"]) && !meansCensored
            ? $"Here 1 would mean failed, but in R's coding 2 does. Give {ReadKeys.FailedValues} 2 or "
                + $"{ReadKeys.FailedValues} 1."
            : $"Write 1 or 0, or yes or no, or name the values that mean a failure with {ReadKeys.FailedValues}."));

    /// <summary>Looks for a status under a header that is not one of the usual ones.</summary>
    private bool[]? Unnamed(List<int> free)
    {
        foreach (var column in free.Where(column => column < _header.Count))
        {
            var values = Values(column);
            var saysFailed = ColumnNames.Is(_header[column], ColumnNames.FailedFallback)
                && values.All(code => IsYes(code) is not null);
            var hasPlainCodes = values.All(code => Meaning(code) is not null || code is "f")
                && values.Any(code => Meaning(code) == true || (code is "f" && values.Count == 2));
            if (saysFailed || hasPlainCodes)
            {
                context.Guesses.Add(
                    table.File,
                    $"{table.Describe(column)} is taken to say which assets failed",
                    hasPlainCodes ? $"it holds {Words.Some(values.Order())}" : "its header is a usual name for that",
                    ReadKeys.StatusColumn,
                    ReadKeys.FailedValues);
                return ByCodes(column, meansCensored: false);
            }
        }

        foreach (var column in free.Where(column => column < _header.Count))
        {
            var values = Values(column);
            var codes = Words.Some(values.Order(NaturalOrder.Instance));
            if (values.Count is 2 or 3
                && ColumnNames.Is(_header[column], [.. ColumnNames.Status, .. ColumnNames.FailedFallback])
                && values.All(code => IsYes(code) is not null || code is "2" or "-1"))
            {
                throw table.File.Fault(
                    $"has a status in {table.Describe(column)}, but its codes {codes} could run either way. Name " +
                    $"those that mean a failure with {ReadKeys.FailedValues}.");
            }

            if (values.Select(IsYes).Distinct().ToList() is [not null, not null])
            {
                throw table.File.Fault(
                    $"has {codes} in {table.Describe(column)}, which may say which assets failed. If it does, give " +
                    $"{ReadKeys.StatusColumn} and {ReadKeys.FailedValues}; if all failed, " +
                    $"{ReadKeys.StatusColumn} {None}.");
            }

            if (values.Count == 2 && table.Rows.Count > 2)
            {
                context.Notices.Add(
                    table.File,
                    $"every asset counts as failed. If {table.Describe(column)}, which holds {codes}, says which are " +
                    $"still running, give {ReadKeys.StatusColumn} and {ReadKeys.FailedValues}.");
            }
        }

        return null;
    }
}
