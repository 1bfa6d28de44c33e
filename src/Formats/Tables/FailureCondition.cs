using System.Text.RegularExpressions;
using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Tables;

/// <summary>A condition on one column, such as <c>crack&gt;=1.6</c>. An asset fails when it first holds.</summary>
internal sealed partial class FailureCondition
{
    private readonly string _text;
    private readonly string _name;
    private readonly string _operator;
    private readonly string _word;
    private readonly double _limit;

    private FailureCondition(string text, Match match)
    {
        _text = text;
        _name = match.Groups[1].Value.Trim();
        _operator = match.Groups[2].Value;
        _word = Labels.Key(match.Groups[3].Value.Trim());
        NumberParser.Parse(match.Groups[3].Value.Trim(), out _limit);
    }

    /// <summary>True when the column is a flag, and so no channel.</summary>
    public bool IsFlag => _operator is "=" or "==";

    public static FailureCondition Parse(string text) =>
        Syntax().Match(text) is { Success: true } match && new FailureCondition(text, match) is var condition
        && (condition.IsFlag || double.IsFinite(condition._limit))
            ? condition
            : throw new InputException(
                $"{ReadKeys.FailWhen} {Words.Printable(text)} is not a condition. Write a column, then >=, <= or =, " +
                "then a value, such as \"crack>=1.6\" or failure=1. In a shell, put it in quotes.");

    /// <summary>The condition's column, or its tag.</summary>
    public int SourceIn(Table table) => table.Column(_name, ReadKeys.FailWhen);

    /// <summary>The time at which each machine fails, for those that do.</summary>
    /// <param name="scan">The table.</param>
    /// <param name="source">What <see cref="SourceIn"/> gave.</param>
    /// <param name="context">The read.</param>
    public Dictionary<Machine, double> FindFailures(TableScan scan, int source, ReadContext context)
    {
        var rows = scan.Rows;
        var cells = new ReadingCells(context);
        var first = new Dictionary<Machine, (double Time, double Value)>();
        ForEachValue(rows, source, cells, value =>
        {
            var holds = _operator switch { ">=" => value >= _limit, "<=" => value <= _limit, _ => value == 1 };
            if (holds && (!first.TryGetValue(rows.Machine, out var found) || rows.Time < found.Time))
            {
                first[rows.Machine] = (rows.Time, value);
            }
        });
        if (first.Count == 0 && !context.Options.CurrentRunsOnly)
        {
            context.Notices.Add($"{ReadKeys.FailWhen} {_text} holds on no row, so no asset has failed.");
        }

        // The rows may come in any order, so the one before each crossing is known only on another pass.
        var previous = new Dictionary<Machine, (double Time, double Value)>();
        if (!IsFlag)
        {
            ForEachValue(rows, source, cells, value =>
            {
                if (first.TryGetValue(rows.Machine, out var found) && rows.Time < found.Time
                    && (!previous.TryGetValue(rows.Machine, out var before) || rows.Time > before.Time))
                {
                    previous[rows.Machine] = (rows.Time, value);
                }
            });
        }

        if (first.Keys.Where(machine => first[machine].Time == machine.Earliest).ToList() is [_, ..] atOnce)
        {
            context.Notices.Add(
                $"{ReadKeys.FailWhen} {_text} already holds on the first row of " +
                $"{Words.Count(atOnce.Count, "asset")}: " +
                $"{Words.Some(atOnce.Select(machine => machine.Name).Order(NaturalOrder.Instance))}.");
        }

        return first.ToDictionary(entry => entry.Key, entry =>
        {
            var (time, value) = entry.Value;
            return previous.TryGetValue(entry.Key, out var before)
                ? time - ((value - _limit) / (value - before.Value) * (time - before.Time))
                : time;
        });
    }

    [GeneratedRegex("^([^<>=!]+)(>=|<=|==?)([^<>=]+)$")]
    private static partial Regex Syntax();

    /// <summary>
    /// Visits the column's readings. For a flag, a reading is 1 where it has the value and 0 elsewhere.
    /// </summary>
    private void ForEachValue(TimedRows rows, int source, ReadingCells cells, Action<double> visit)
    {
        Table? table = null;
        var column = -1;
        rows.ForEach(() =>
        {
            if (!ReferenceEquals(table, rows.Current.Table))
            {
                table = rows.Current.Table;
                column = table.Tags?.Value ?? SourceIn(table);
            }

            if (table.Tags is not null && rows.Series.Tag != source)
            {
                return;
            }

            var value = double.IsNaN(_limit) ? (cells.Word(rows.Current, column) == _word ? 1 : 0)
                : IsFlag ? (cells.Number(rows.Current, column) == _limit ? 1 : 0)
                : cells.Number(rows.Current, column);
            if (double.IsFinite(value))
            {
                visit(value);
            }
        });
    }
}
