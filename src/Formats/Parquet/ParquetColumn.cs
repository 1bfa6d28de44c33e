using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Text;

namespace GridCV.Formats.Parquet;

/// <summary>Gives the stored values of a Parquet column their meaning, as numbers and as text.</summary>
internal sealed class ParquetColumn(ParquetField field, ChunkReader reader)
{
    private const string StampFormat = "yyyy-MM-dd HH:mm:ss.FFFFFFF";

    /// <summary>The bytes of a decimal of 76 digits, the longest that programs write.</summary>
    private const int MaxDecimalSize = 32;

    private readonly ParquetType _type = field.Type;
    private readonly ParquetMeaning _meaning = field.Meaning;
    private readonly double _divisor = Math.Pow(10, field.Meaning.Digits);
    private char[] _letters = [];

    public string Name { get; } = field.Name;

    public ChunkReader Reader => reader;

    private bool IsInteger => _type is ParquetType.Int32 or ParquetType.Int64;

    private bool IsText => _type == ParquetType.Bytes && _meaning.Kind != ParquetKind.Decimal;

    /// <summary>False for a column whose cells are neither numbers, dates nor text.</summary>
    public static bool IsReadable(ParquetField field) => !field.IsRepeated
        && (field.Type != ParquetType.FixedBytes
            || (field.Meaning.Kind, field.Size) is (ParquetKind.Decimal, _) or (ParquetKind.Half, 2)
                or (ParquetKind.Uuid, 16));

    public bool IsEmpty(int row) => reader.ValueAt(row) is null || (IsText && Text(row).IsEmpty);

    /// <summary>Null unless the cell holds a number.</summary>
    public double? Number(int row) => reader.ValueAt(row) is not { } value ? null : (_type, _meaning.Kind) switch
    {
        (ParquetType.Double, _) => BitConverter.Int64BitsToDouble(value),
        (ParquetType.Float, _) => BitConverter.Int32BitsToSingle((int)value),
        (ParquetType.Boolean or ParquetType.Int96, _) => null,
        (_, ParquetKind.Decimal) => (IsInteger ? Signed(value) : (double)Digits(value)) / _divisor,
        (ParquetType.FixedBytes, ParquetKind.Half) => (double)BinaryPrimitives.ReadHalfLittleEndian(Bytes(value)),
        (_, ParquetKind.Unsigned) when IsInteger => Unsigned(value),
        (_, ParquetKind.Plain) when IsInteger => Signed(value),
        _ => null,
    };

    /// <summary>The cell as a text file would spell it. A whole number may be a name, so none is rounded.</summary>
    public ReadOnlySpan<char> Text(int row) => reader.ValueAt(row) is not { } value ? default
        : IsText ? Decode(Bytes(value))
        : (_type, _meaning.Kind) switch
        {
            (ParquetType.Boolean, _) => value != 0 ? "true" : "false",
            (ParquetType.Int96, _) => SpellTime(TicksOfInt96(Bytes(value)), StampFormat),
            (ParquetType.FixedBytes, ParquetKind.Uuid) => new Guid(Bytes(value), bigEndian: true).ToString(),
            (ParquetType.Bytes or ParquetType.FixedBytes, ParquetKind.Decimal) when _meaning.Digits == 0 =>
                Spell(Digits(value)),
            _ when !IsInteger || _meaning is { Kind: ParquetKind.Decimal, Digits: not 0 } =>
                Spell(Number(row) ?? double.NaN),
            (_, ParquetKind.Unsigned) => Spell(Unsigned(value)),
            (_, ParquetKind.Date) => SpellTime((Int128)Signed(value) * TimeSpan.TicksPerDay, "yyyy-MM-dd"),
            (_, ParquetKind.TimeOfDay) => SpellTime(Ticks(Signed(value)), "HH:mm:ss.FFFFFFF"),
            (_, ParquetKind.Stamp) =>
                SpellTime(Ticks(Signed(value)), _meaning.IsUtc ? StampFormat + "'Z'" : StampFormat),
            _ => Spell(Signed(value)),
        };

    /// <summary>Spark's and Impala's timestamp: the nanoseconds of the day, and then the Julian day.</summary>
    private static Int128 TicksOfInt96(ReadOnlySpan<byte> bytes)
    {
        const long DayOfEpoch = 2_440_588;
        return ((Int128)(BinaryPrimitives.ReadInt32LittleEndian(bytes[8..]) - DayOfEpoch) * TimeSpan.TicksPerDay)
            + (BinaryPrimitives.ReadInt64LittleEndian(bytes) / TimeSpan.NanosecondsPerTick);
    }

    /// <summary>
    /// A time outside the calendar, as stands for "never", is spelt so that it is refused with its line.
    /// </summary>
    private static string SpellTime(Int128 sinceEpoch, string format) =>
        DateTime.UnixEpoch.Ticks + sinceEpoch is var ticks && ticks >= 0 && ticks <= DateTime.MaxValue.Ticks
            ? Spell(new DateTime((long)ticks), format)
            : "no date";

    private static string Spell<T>(T value, string? format = null)
        where T : IFormattable => value.ToString(format, CultureInfo.InvariantCulture);

    private long Signed(long value) => _type == ParquetType.Int32 ? (int)value : value;

    private ulong Unsigned(long value) => _type == ParquetType.Int32 ? (uint)value : (ulong)value;

    private Int128 Ticks(long stored) => _meaning.Digits switch
    {
        3 => (Int128)stored * TimeSpan.TicksPerMillisecond,
        6 => (Int128)stored * TimeSpan.TicksPerMicrosecond,
        _ => stored / TimeSpan.NanosecondsPerTick,
    };

    private ReadOnlySpan<byte> Bytes(long value) => PageValues.BytesOf(value, reader.SharedBytes);

    private BigInteger Digits(long value) => Bytes(value) is { Length: <= MaxDecimalSize } bytes
        ? new BigInteger(bytes, isBigEndian: true)
        : throw PageBytes.Garbled();

    /// <summary>The text lasts until that of another row is asked for.</summary>
    private ReadOnlySpan<char> Decode(ReadOnlySpan<byte> bytes)
    {
        _letters = _letters.Length < bytes.Length ? new char[bytes.Length] : _letters;
        return ((ReadOnlySpan<char>)_letters.AsSpan(0, Encoding.UTF8.GetChars(bytes, _letters))).Trim();
    }
}
