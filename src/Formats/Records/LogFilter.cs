using System.Text.RegularExpressions;
using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Records;

/// <summary>Picks the rows of a log that count, and doubts a log whose rows are plainly not all of one kind.</summary>
internal sealed partial class LogFilter(RecordTable table, RunEnd end, ReadContext context)
{
    private const int MaxKinds = 12;

    /// <summary>The words with which maintenance systems mark an order that was never carried out.</summary>
    private static readonly string[] NotDone =
        "can canc cancel cancelled canceled void voided rejected duplicate deleted dlfl wappr".Split(' ');

    /// <summary>And one that was no failure.</summary>
    private static readonly string[] Planned =
        "pm pm02 pm03 pdm preventive preventative planned scheduled routine insp inspection".Split(' ');

    private readonly HashSet<int> _selected = [];

    private bool IsOfFailures => end == RunEnd.Failure;

    private OptionKey Option => IsOfFailures ? ReadKeys.FailuresWhere : ReadKeys.ReplacementsWhere;

    /// <summary>The rows that the options keep. Without any, the model's own apply.</summary>
    public List<RecordRow> Apply()
    {
        var key = IsOfFailures ? MetadataKeys.FailuresWhere : MetadataKeys.ReplacementsWhere;
        var given = IsOfFailures ? context.Options.FailuresWhere : context.Options.ReplacementsWhere;
        var filters = given is [_, ..] ? given : context.Training?[key]?.Split('\n') ?? [];
        context.SaveSetting(key, filters.Count > 0 ? string.Join('\n', filters) : null);
        return ByWords(filters.Aggregate(table.Rows.ToList(), (rows, one) => Where(rows, one, given is [_, ..])));
    }

    /// <summary>Warns of each column that sorts these rows into kinds, and that no option has selected on.</summary>
    public void Doubt(IReadOnlyList<RecordRow> rows, params int[] inUse)
    {
        foreach (var column in Enumerable.Range(0, table.Width).Except([.. inUse, .. _selected]))
        {
            var kinds = rows.Where(row => row.Cells[column] is not "").CountBy(row => row.Cells[column])
                .OrderByDescending(kind => kind.Value).ToList();
            var name = table.Header?[column] ?? $"{column + 1}";
            var isMixed = kinds.Count > 1 && (StatusHeader().IsMatch(name) || (IsOfFailures
                && (TypeHeader().IsMatch(name) || (FlagHeader().IsMatch(name) && kinds.TrueForAll(IsYesOrNo)))));
            if (kinds.Count <= MaxKinds && (isMixed || kinds.Exists(kind => IsNoEvent(kind.Key))))
            {
                var noun = IsOfFailures ? "failure" : "replacement";
                var counts = Words.Some(kinds.Select(kind => $"{Words.Quote(kind.Key)} ({kind.Value})"));
                context.Warn(
                    $"Every row of the log of {noun}s counts as a {noun}, whatever {table.Describe(column)} says.",
                    $"It holds {counts}. Name those that count, with {Option} {name}=LIST.");
            }
        }
    }

    /// <summary>Whether a cell is a value, or holds it among others, as SAP's list of statuses does.</summary>
    private static bool Holds(string cell, string value) =>
        Labels.Key(cell) == Labels.Key(value)
        || (cell.Split(' ') is { Length: > 1 } words && !cell.Any(char.IsLower)
            && words.Contains(value, StringComparer.OrdinalIgnoreCase));

    private static bool IsYesOrNo(KeyValuePair<string, int> kind) =>
        Labels.Key(kind.Key) is "0" or "1" || YesNo.OfWord(kind.Key) is not null;

    /// <summary>The PM of a clock is no type of order.</summary>
    private static bool Mentions(RecordRow row, string word) => row.Cells.Any(cell => Regex.IsMatch(
        cell, $@"(?<!\w){Regex.Escape(word)}(?!\w)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)
        && !Dates.IsDate(cell));

    [GeneratedRegex("status|^state$|^stat$", RegexOptions.IgnoreCase)]
    private static partial Regex StatusHeader();

    [GeneratedRegex(
        @"^(work|wo|order|job|maint\w*?|notif\w*?)[\W_]*(type|class)$|^auart$|^qmart$", RegexOptions.IgnoreCase)]
    private static partial Regex TypeHeader();

    [GeneratedRegex("fail|break|event|flag|cancel|valid|planned|corrective|msaus", RegexOptions.IgnoreCase)]
    private static partial Regex FlagHeader();

    private bool IsNoEvent(string cell) =>
        NotDone.Concat(IsOfFailures ? Planned : []).Any(word => Holds(cell, word)) && !Dates.IsDate(cell);

    private List<RecordRow> Where(List<RecordRow> rows, string filter, bool isGiven)
    {
        if (filter.Split('=', 2) is not [{ Length: > 0 } left, var list])
        {
            throw new InputException(
                $"{Option} {Words.Printable(filter)} needs a column, = or !=, and values, such as worktype=CM,EM.");
        }

        var name = left.TrimEnd('!').Trim();
        if (!isGiven && table.Find(name) < 0)
        {
            context.Warn(
                $"The model was trained with {Option} {filter}, but this log has no such column.",
                "Every row counts, so check that the log holds only rows of that kind.");
            return rows;
        }

        var column = table.Column(name, Option);
        var values = list.Split(',', StringSplitOptions.TrimEntries);
        var kept = rows.FindAll(row => values.Any(value => Holds(row.Cells[column], value)) != left.EndsWith('!'));
        var absent = values.Where(value => !table.Rows.Any(row => Holds(row.Cells[column], value)));
        _selected.Add(column);
        Note($"{Option} {filter}", kept, rows, [.. absent]);
        return kept;
    }

    private List<RecordRow> ByWords(List<RecordRow> rows)
    {
        if (context.Options.EventTypes is not { } list)
        {
            return rows;
        }

        var words = list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        var kept = rows.FindAll(row => words.Any(word => Mentions(row, word)));
        Note($"{ReadKeys.EventTypes}", kept, rows, [.. words.Where(word => !kept.Exists(row => Mentions(row, word)))]);
        return kept;
    }

    private void Note(string option, List<RecordRow> kept, List<RecordRow> rows, List<string> absent) =>
        context.Notices.Add(
            table.File,
            $"{option} keeps {kept.Count} of its {Words.Count(rows.Count, "row")}."
            + (absent.Count > 0 ? $" No row holds {Words.Some(absent)}." : ""));
}
