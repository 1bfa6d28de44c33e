using GridCV.Formats.Context;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Tables;

/// <summary>What one column, or one tag, holds: numbers, a category for each machine, states, or other text.</summary>
internal sealed class FieldProfile
{
    /// <summary>Text that changes among more values than this is free text, not a state.</summary>
    public const int MaxStates = 8;

    private readonly Dictionary<string, string>.AlternateLookup<ReadOnlySpan<char>> _keys =
        new Dictionary<string, string>().GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly SortedSet<string> _words = new(StringComparer.Ordinal);
    private long _rows;
    private long _filled;
    private bool _onlyYesNo = true;

    /// <summary>True for a category of the model, whose values are words even when they are all digits.</summary>
    public bool IsAttribute { get; init; }

    public bool HasNumber { get; private set; }

    /// <summary>True for numbers, and for yes and no, which are read as 1 and 0.</summary>
    public bool IsNumeric => HasNumber || (_filled > 0 && _onlyYesNo);

    /// <summary>True when some machine has more than one word.</summary>
    public bool Varies { get; private set; }

    public bool HoldsDates { get; private set; }

    /// <summary>The different words, as <see cref="Labels.Key"/> spells them, up to a few if they vary.</summary>
    public IReadOnlyCollection<string> Words => _words;

    /// <summary>Each machine's first word.</summary>
    public Dictionary<Machine, string> ByMachine { get; } = [];

    /// <summary>True for text that is the same on all of a machine's rows.</summary>
    public bool IsCategory => !IsNumeric && !Varies && !HoldsDates && _filled > 0;

    /// <summary>True for a few words that change over time, such as on, off and standby.</summary>
    public bool CanBeStates => !IsNumeric && Varies && !HoldsDates && _words.Count <= MaxStates;

    /// <summary>The same, if most rows have one and each is common, unlike an operator's remarks.</summary>
    public bool IsStates => CanBeStates && _filled >= 0.5 * _rows && _filled >= 3 * _words.Count;

    public void Add(RowReader row, int column, Machine machine, ReadContext context)
    {
        _rows++;
        if (HasNumber)
        {
            return;
        }

        var text = row[column];
        if (!_keys.TryGetValue(text, out var word))
        {
            HasNumber = !IsAttribute && NumberParser.IsNumber(text);
            var isMissing = NumberParser.IsMissing(text) || context.MissingValues.Contains(text);
            if (HasNumber || isMissing || (Varies && _words.Count > MaxStates))
            {
                return;
            }

            // A historian's word may stand in a column of yes and no, as in one of numbers.
            word = Labels.Key(text.ToString());
            _onlyYesNo &= YesNo.OfWord(text) is not null || (_filled > 0 && HistorianWords.Contains(text));
            HoldsDates |= Dates.IsDate(text);
            _keys[text] = word;
            _words.Add(word);
        }

        _filled++;
        Varies = Varies || (!ByMachine.TryAdd(machine, word) && ByMachine[machine] != word);
    }
}
