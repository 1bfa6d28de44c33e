using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Tables;

/// <summary>The codes in the quality column of a tag-and-value table, and which of them mean a bad reading.</summary>
internal sealed class QualityCodes
{
    private const int MaxCodes = 256;

    private readonly Dictionary<string, long>.AlternateLookup<ReadOnlySpan<char>> _counts =
        new Dictionary<string, long>().GetAlternateLookup<ReadOnlySpan<char>>();

    private HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _bad =
        new HashSet<string>().GetAlternateLookup<ReadOnlySpan<char>>();

    /// <summary>Counts one row's code, on the first pass.</summary>
    public void Add(ReadOnlySpan<char> code)
    {
        if (_counts.TryGetValue(code, out var count) || _counts.Dictionary.Count < MaxCodes)
        {
            _counts[code] = count + 1;
        }
    }

    public bool IsBad(ReadOnlySpan<char> code) =>
        _bad.Contains(code)
        || (_counts.Dictionary.Count == MaxCodes && !_counts.ContainsKey(code) && IsKnownBad($"{code}"));

    /// <summary>Decides which codes are bad, once all are counted, and warns of any that it cannot tell.</summary>
    public void Decide(Table table, ReadContext context)
    {
        if (table.Tags is not { Quality: >= 0 and var column })
        {
            return;
        }

        var codes = _counts.Dictionary.Keys.Where(code => code is not "").ToList();
        if ((context.Options.GoodQuality ?? context.Training?[MetadataKeys.GoodQuality]) is { } list)
        {
            var good = list.Split(',', StringSplitOptions.TrimEntries).Select(Labels.Key).ToHashSet();
            var other = codes.FindAll(code => !good.Contains(Labels.Key(code)));
            context.SaveSetting(MetadataKeys.GoodQuality, list);
            SetBad(other.Count < codes.Count || _counts.ContainsKey("") ? other : throw table.File.Fault(
                $"has no reading of the quality {Words.Quote(list)}. Its codes are {Words.Some(codes, 8)}. Correct "
                + $"{ReadKeys.GoodQuality}."));
            return;
        }

        // A column named status may tell of the machine, and not of the reading.
        var isAboutReadings = !ColumnNames.Is(table.NameOf(column), ["status"]) || codes.Exists(IsOpcGood);
        var unknown = codes.FindAll(code => !IsKnownGood(code) && !IsKnownBad(code));
        var knowsGood = codes.Exists(IsKnownGood);
        SetBad(codes.Where(code => IsKnownBad(code) || (isAboutReadings && knowsGood && !IsKnownGood(code))));
        if (knowsGood ? unknown.Count > 0 && !isAboutReadings : unknown.Count > 1)
        {
            var counts = codes.OrderByDescending(code => _counts[code])
                .Select(code => $"{Words.Quote(code)} ({_counts[code]})");
            context.Warn(
                $"The quality codes in {table.Describe(column)} are not all understood, so bad readings may count.",
                $"It holds {Words.Some(counts)}. Name the good ones with {ReadKeys.GoodQuality}.");
        }
    }

    private static bool IsKnownGood(string code) => IsOpcGood(code) || Labels.Key(code) is "ok" or "valid" or "normal"
        || code.StartsWith("good", StringComparison.OrdinalIgnoreCase);

    /// <summary>OPC DA marks a good reading by the two highest bits of a byte.</summary>
    private static bool IsOpcGood(string code) =>
        NumberParser.Parse(code, out var number) == NumberKind.Plain && number is >= 192 and <= 219;

    /// <summary>OPC UA marks a bad one by the highest of 32 bits.</summary>
    private static bool IsKnownBad(string code) =>
        code.StartsWith("bad", StringComparison.OrdinalIgnoreCase) || HistorianWords.Contains(code)
        || (code.Length == 10 && code.StartsWith("0x8", StringComparison.OrdinalIgnoreCase))
        || (NumberParser.Parse(code, out var number) == NumberKind.Plain
            && number is >= 0x8000_0000 and <= uint.MaxValue);

    private void SetBad(IEnumerable<string> codes) => _bad = codes.ToHashSet().GetAlternateLookup<ReadOnlySpan<char>>();
}
