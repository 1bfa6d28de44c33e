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
    private readonly string[] _words;
    private readonly double[] _numbers;
    private readonly double _limit;

    private FailureCondition(string text, Match match)
    {
        _text = text;
        _name = match.Groups[1].Value.Trim();
        _operator = match.Groups[2].Value;
        var value = match.Groups[3].Value.Trim();
        var listed = value.Split(',', StringSplitOptions.TrimEntries);
        _words = [.. listed.Append(value).Select(Labels.Key)];
        _numbers = Array.ConvertAll(listed, item =>
        {
            NumberParser.Parse(item, out var number);
            return number;
        });
        NumberParser.Parse(value, out _limit);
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
        var cells = new ReadingCells(scan.Quality, context);
        var readings = new Dictionary<Machine, List<Reading>>();
        ForEachRow(rows, source, column =>
        {
            if (Read(rows, column, cells) is { } reading)
            {
                readings.TryAdd(rows.Machine, []);
                readings[rows.Machine].Add(reading);
            }
        });

        // The rows may come in any order.
        var series = scan.Machines.Where(readings.ContainsKey)
            .ToDictionary(machine => machine, machine => readings[machine].OrderBy(one => one.Time).ToArray());
        var first = IsFlag ? Crossings.OfFlag(series, _text, context) : Crossings.OfLimit(series, _text, context);
        if (first.Count == 0 && !context.Options.CurrentRunsOnly)
        {
            context.Notices.Add($"{ReadKeys.FailWhen} {_text} holds on no row, so no asset has failed.");
        }

        if (first.Keys.Where(machine => series[machine][first[machine]].Time == machine.Earliest).ToList()
            is [_, ..] atOnce)
        {
            context.Notices.Add(
                $"{ReadKeys.FailWhen} {_text} already holds on the first row of " +
                $"{Words.Count(atOnce.Count, "asset")}: {Words.Some(atOnce.Select(machine => machine.Name))}.");
        }

        return first.ToDictionary(entry => entry.Key, entry =>
        {
            var at = series[entry.Key][entry.Value];
            return !IsFlag && entry.Value > 0 && series[entry.Key][entry.Value - 1] is { Holds: false } before
                ? at.Time - ((at.Value - _limit) / (at.Value - before.Value) * (at.Time - before.Time))
                : at.Time;
        });
    }

    [GeneratedRegex("^([^<>=!]+)(>=|<=|==?)([^<>=]+)$")]
    private static partial Regex Syntax();

    /// <summary>Gives the condition's column for each row that has it.</summary>
    private void ForEachRow(TimedRows rows, int source, Action<int> visit)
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

            if (table.Tags is null || rows.Series.Tag == source)
            {
                visit(column);
            }
        });
    }

    private Reading? Read(TimedRows rows, int column, ReadingCells cells)
    {
        if (IsFlag && Array.Exists(_numbers, double.IsNaN))
        {
            var word = cells.Word(rows.Current, column);
            return word is null ? null : new Reading(rows.Time, 0, _words.Contains(word)) { Word = word };
        }

        var value = cells.Number(rows.Current, column);
        var holds =
            _operator switch { ">=" => value >= _limit, "<=" => value <= _limit, _ => _numbers.Contains(value) };
        return double.IsFinite(value) ? new Reading(rows.Time, value, holds) : null;
    }
}
