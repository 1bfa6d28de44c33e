using System.Buffers;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace GridCV.Formats.Parsing;

/// <summary>What a cell's text is, as a number.</summary>
internal enum NumberKind
{
    /// <summary>Not a number.</summary>
    Text,

    /// <summary>Empty, NA, NaN or the like.</summary>
    Missing,

    /// <summary>A number that says nothing of the decimal mark: 12.</summary>
    Plain,

    /// <summary>A number that can only have a decimal point: 1.5 or 1,234.5.</summary>
    Point,

    /// <summary>A number that can only have a decimal comma: 1,5 or 1.234,5.</summary>
    Comma,

    /// <summary>1.234, which may be over a thousand.</summary>
    PointOrThousands,

    /// <summary>1,234, which may be over a thousand.</summary>
    CommaOrThousands,
}

/// <summary>Reads numbers as people and programs write them.</summary>
internal static class NumberParser
{
    private const int MaxLength = 400;
    private const NumberStyles Exponential = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private static readonly SearchValues<char> Spacers = SearchValues.Create(" '\u00A0\u202F\u2009\u2019_");

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> MissingWords = new HashSet<string>(
        [
            "na", "n/a", "n.a.", "<na>", "nat", "null", "none", "nil", "missing", "\\n", "-", "--", "---", "–", "—",
            "?", ".", "nan", "-nan", "+nan", "nan(ind)", "-nan(ind)", "1.#qnan", "-1.#ind",
            "#n/a", "#na", "#nv", "#num!", "#div/0!", "#value!", "#null!",
        ],
        StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    public static bool IsNumber(ReadOnlySpan<char> text) => Parse(text, out _) > NumberKind.Missing;

    public static bool IsMissing(ReadOnlySpan<char> text) => text.IsEmpty || MissingWords.Contains(text);

    /// <summary>Where the text could mean either, the value takes its mark as decimal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static NumberKind Parse(ReadOnlySpan<char> text, out double value)
    {
        // Up to 15 digits and their power of ten are both exact as doubles, so one division rounds correctly.
        var body = text is ['-', ..] ? text[1..] : text;
        var digits = 0L;
        var mark = -1;
        if (body.IsEmpty || body.Length > 15 || !char.IsAsciiDigit(body[0]))
        {
            return ParseInFull(text, out value);
        }

        for (var i = 0; i < body.Length; i++)
        {
            if (char.IsAsciiDigit(body[i]))
            {
                digits = (digits * 10) + (body[i] - '0');
            }
            else if (mark < 0 && body[i] is '.' or ',' && i + 1 < body.Length)
            {
                mark = i;
            }
            else
            {
                return ParseInFull(text, out value);
            }
        }

        value = digits / PowersOfTen[mark < 0 ? 0 : body.Length - mark - 1];
        value = body.Length < text.Length ? -value : value;
        return mark < 0 ? NumberKind.Plain : KindOf(body, mark);
    }

    /// <summary>The kind of an unsigned number with one mark.</summary>
    private static NumberKind KindOf(ReadOnlySpan<char> body, int mark)
    {
        var mayGroup = mark is >= 1 and <= 3 && body.Length == mark + 4 && body[0] != '0'
            && !body[^3..].ContainsAnyExceptInRange('0', '9');
        return body[mark] == '.'
            ? (mayGroup ? NumberKind.PointOrThousands : NumberKind.Point)
            : (mayGroup ? NumberKind.CommaOrThousands : NumberKind.Comma);
    }

    private static NumberKind ParseInFull(ReadOnlySpan<char> text, out double value)
    {
        value = double.NaN;
        if (text.Length <= 9 && IsMissing(text))
        {
            return NumberKind.Missing;
        }

        // Most of what comes here has an exponent or many digits. It is too long for its point to group thousands.
        if (text is [.., >= '0' and <= '9'] && text.Length > 8
            && double.TryParse(
                text, Exponential | NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out value))
        {
            return text.Contains('.') ? NumberKind.Point : NumberKind.Plain;
        }

        value = double.NaN;
        text = text.ContainsAnyInRange('０', '９') ? Labels.Narrow(text) : text;

        // Cameras add the unit, and spreadsheets an apostrophe that keeps a cell as text.
        text = text is [.., '°', 'C' or 'F'] ? text[..^2].TrimEnd() : text.TrimEnd("°℃").TrimEnd();
        text = text is ['\'', ..] ? text[1..] : text;
        var negative = text is ['-' or '\u2212' or '–', ..];
        var body = negative || text is ['+', ..] ? text[1..] : text;
        var kind = body.Length > MaxLength ? NumberKind.Text : ParseUnsigned(body, ref value);
        value = negative ? -value : value;
        return kind;
    }

    private static NumberKind ParseUnsigned(ReadOnlySpan<char> body, ref double value)
    {
        if (body is not ([>= '0' and <= '9', ..] or ['.' or ',', >= '0' and <= '9', ..]) || body[^1] == ',')
        {
            var infinite = body is "∞" || body.Equals("inf", StringComparison.OrdinalIgnoreCase)
                || body.Equals("infinity", StringComparison.OrdinalIgnoreCase);
            value = infinite ? double.PositiveInfinity : double.NaN;
            return infinite ? NumberKind.Plain : NumberKind.Text;
        }

        // Of two kinds of mark the last is decimal. One kind that comes twice groups thousands.
        var mark = body.LastIndexOfAny('.', ',');
        var repeated = mark >= 0 && body[..mark].Contains(body[mark]);
        var whole = mark < 0 || repeated ? body : body[..mark];
        var grouped = whole.ContainsAny('.', ',') || whole.ContainsAny(Spacers);
        if (grouped && !IsGrouped(whole))
        {
            return NumberKind.Text;
        }

        Span<char> plain = stackalloc char[body.Length];
        var length = 0;
        for (var i = 0; i < body.Length; i++)
        {
            if (!grouped || i >= whole.Length || char.IsAsciiDigit(body[i]))
            {
                // Fortran writes the exponent of a double with a D.
                plain[length++] = body[i] switch { ',' => '.', 'D' or 'd' when mark >= 0 => 'e', var other => other };
            }
        }

        if (!double.TryParse(plain[..length], Exponential, CultureInfo.InvariantCulture, out value)
            || plain[length - 1] == '\0')
        {
            value = double.NaN;
            return NumberKind.Text;
        }

        return mark < 0 ? NumberKind.Plain
            : grouped ? ((body[mark] == '.') != repeated ? NumberKind.Point : NumberKind.Comma)
            : KindOf(body, mark);
    }

    /// <summary>True for one to three digits followed by groups of three, all behind the same character.</summary>
    private static bool IsGrouped(ReadOnlySpan<char> whole)
    {
        var first = whole.IndexOfAnyExceptInRange('0', '9');
        if (first is < 1 or > 3 || (whole.Length - first) % 4 != 0
            || !(whole[first] is '.' or ',' || Spacers.Contains(whole[first])))
        {
            return false;
        }

        for (var at = first; at < whole.Length; at += 4)
        {
            if (whole[at] != whole[first] || whole.Slice(at + 1, 3).ContainsAnyExceptInRange('0', '9'))
            {
                return false;
            }
        }

        return true;
    }
}
