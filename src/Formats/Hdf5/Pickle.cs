using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.RegularExpressions;
using GridCV.Formats.Files;

namespace GridCV.Formats.Hdf5;

/// <summary>
/// Reads the plain data in a Python pickle, in which pandas keeps the names of columns and the cells of text. Nothing
/// in it is run, and no class is looked up. A list or a tuple is a list; a dictionary is a list of keys and values in
/// turn; and an object is a list of its maker's name, its arguments and its state.
/// </summary>
internal sealed partial class Pickle
{
    private readonly Hdf5Bytes _bytes;
    private readonly List<object?> _stack = [];
    private readonly Stack<int> _marks = new();
    private readonly Dictionary<long, object?> _memo = [];

    private Pickle(Hdf5Bytes bytes) => _bytes = bytes;

    /// <summary>Null, a string, a long, a double, bytes, or a list of these.</summary>
    public static object? Read(Hdf5Bytes bytes)
    {
        var pickle = new Pickle(bytes);
        while ((char)bytes.Byte() is var code and not '.')
        {
            pickle.Follow(code);
        }

        return pickle.Pop(1)[0];
    }

    /// <summary>The value of a key in a dictionary; null if it has none, or is no dictionary.</summary>
    public static object? Get(object? dictionary, string key) =>
        (dictionary as List<object?>)?.Chunk(2).FirstOrDefault(pair => key.Equals(pair[0]))?.Last();

    private static InvalidDataException Garbled() => new("what pandas has noted in it is garbled");

    /// <summary>The codes are those that Python's module pickletools lists.</summary>
    private void Follow(char code)
    {
        switch (code)
        {
            case '\x80' or '\x95':
                _bytes.Skip(code == '\x80' ? 1 : 8);
                break;
            case '(':
                _marks.Push(_stack.Count);
                break;
            case 'p' or 'q' or 'r' or '\x94':
                _memo[code == '\x94' ? _memo.Count : Key(code - 'p')] = _stack is [.., var top] ? top : throw Garbled();
                break;
            case 'a' or 'b' or 's' or 'e' or 'u':
                var items = code is 'e' or 'u' ? PopToMark() : Pop(code == 's' ? 2 : 1);
                (_stack is [.., List<object?> target] ? target : throw Garbled()).AddRange(items);
                break;
            default:
                _stack.Add(ValueOf(code));
                break;
        }
    }

    private object? ValueOf(char code) => code switch
    {
        'N' => null,
        '\x88' or '\x89' => code == '\x88' ? 1L : 0L,
        'K' or 'M' => _bytes.Number(code == 'K' ? 1 : 2),
        'J' => (long)(int)_bytes.Number(4),
        '\x8A' => long.CreateSaturating(new BigInteger(Counted(1))),
        'I' or 'L' => WholeLine(),
        'G' => BinaryPrimitives.ReadDoubleBigEndian(_bytes.Take(sizeof(double)).Span),
        'F' => double.TryParse(Line(), CultureInfo.InvariantCulture, out var number) ? number : double.NaN,
        'V' => Escape().Replace(Line(), Unescape),
        'S' => Line().Trim('\''),
        '\x8C' or 'U' => Encoding.UTF8.GetString(Counted(1)),
        'X' or 'T' => Encoding.UTF8.GetString(Counted(4)),
        'C' or 'B' => Counted(code == 'C' ? 1 : 4).ToArray(),
        'c' => $"{Line()}.{Line()}",
        'g' or 'h' or 'j' => _memo.TryGetValue(Key("ghj".IndexOf(code)), out var known) ? known : throw Garbled(),
        ']' or '}' or ')' => new List<object?>(),
        'l' or 't' or 'd' => PopToMark(),
        '\x85' or '\x86' or '\x87' => Pop(code - '\x84'),
        'R' or '\x81' or '\x93' => Pop(2),
        _ => throw new UnsupportedFileException(
            "it holds Python objects that are neither numbers nor text", "Save the table as Parquet"),
    };

    /// <summary>The number of a remembered value: a line of digits, one byte or four.</summary>
    private long Key(int form) => form == 0 ? WholeLine() : _bytes.Number(form == 1 ? 1 : 4);

    private ReadOnlySpan<byte> Counted(int size) => _bytes.Take(_bytes.Number(size)).Span;

    private long WholeLine() =>
        long.TryParse(Line().TrimEnd('L'), CultureInfo.InvariantCulture, out var number) ? number : throw Garbled();

    private string Line() => _bytes.Rest.IndexOf((byte)'\n') is >= 0 and var end
        ? Encoding.Latin1.GetString(_bytes.Take(end + 1).Span[..end])
        : throw Garbled();

    private static string Unescape(Match escape) =>
        Rune.TryCreate(Convert.ToUInt32(escape.Value[2..], 16), out var letter) ? letter.ToString() : "?";

    private List<object?> PopToMark() => Pop(_marks.TryPop(out var mark) ? _stack.Count - mark : -1);

    private List<object?> Pop(int count)
    {
        var items = count >= 0 && count <= _stack.Count ? _stack[^count..] : throw Garbled();
        _stack.RemoveRange(_stack.Count - count, count);
        return items;
    }

    [GeneratedRegex(@"\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8}")]
    private static partial Regex Escape();
}
