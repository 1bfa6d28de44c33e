using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Tables;

/// <summary>Reads the cells that hold readings, and counts the words that stood for missing ones.</summary>
internal sealed class ReadingCells(QualityCodes quality, ReadContext context)
{
    private readonly Dictionary<string, string>.AlternateLookup<ReadOnlySpan<char>> _states =
        new Dictionary<string, string>().GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly SortedSet<string> _historianWords = new(StringComparer.Ordinal);
    private long _historianCells;
    private long _badQuality;

    /// <summary>The cell's reading, or NaN if it has none.</summary>
    public double Number(TableRows rows, int column)
    {
        if (rows.Table.Tags is { Quality: >= 0 } tags && quality.IsBad(rows.Row[tags.Quality]))
        {
            _badQuality++;
            return double.NaN;
        }

        if (rows.Numbers.TryRead(rows.Row, column, out var value))
        {
            return context.MissingValues.Contains(value) ? double.NaN : value;
        }

        var text = rows.Row[column];
        if (YesNo.OfWord(text) is { } yes)
        {
            return yes ? 1 : 0;
        }

        if (!HistorianWords.Contains(text))
        {
            throw rows.Table.File.Fault(
                $"has {Words.Quote(text)} on line {rows.Row.Line}, column {column + 1}, where a number belongs. If " +
                $"it means no reading, name it in {ReadKeys.MissingValues}. Otherwise correct it, or leave the " +
                $"column out with {ReadKeys.Channels}.");
        }

        _historianCells++;
        _historianWords.Add(Words.Quote(text));
        return double.NaN;
    }

    /// <summary>The cell's word as <see cref="Labels.Key"/> spells it, or null if it has none.</summary>
    public string? Word(TableRows rows, int column)
    {
        var text = rows.Row[column];
        if (NumberParser.IsMissing(text) || context.MissingValues.Contains(text))
        {
            return null;
        }

        if (!_states.TryGetValue(text, out var word))
        {
            word = Labels.Key(text.ToString());
            _states[text] = word;
        }

        return word;
    }

    public void Report()
    {
        if (_historianCells > 0)
        {
            context.Notices.Add(
                $"{Words.Count(_historianCells, "cell")} with a historian's word for no reading counted as missing: " +
                $"{Words.Some(_historianWords)}.");
        }

        if (_badQuality > 0)
        {
            context.Notices.Add($"{Words.Count(_badQuality, "reading")} of bad quality counted as missing.");
        }
    }
}
