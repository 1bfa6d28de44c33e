using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using GridCV.Formats.Files;
using Parquet;
using Parquet.Schema;

namespace GridCV.Formats.Parquet;

/// <summary>One column of a Parquet file, with the cells of one group of rows.</summary>
internal abstract class ParquetColumn(DataField source)
{
    private const string StampFormat = "yyyy-MM-dd HH:mm:ss.FFFFFFF";

    public string Name { get; } = string.Join('.', source.Path.ToList());

    public DataField Field => source;

    /// <summary>Null for a column whose cells are neither numbers, dates nor text.</summary>
    public static ParquetColumn? For(DataField field, ParquetMeaning meaning)
    {
        var type = field.ClrType;
        return field.MaxRepetitionLevel > 0 ? null
            : type == typeof(ReadOnlyMemory<char>) ? new TextCells(field)
            : type == typeof(double) ? Numbers<double, double>(field, number => number)
            : type == typeof(float) ? Numbers<float, double>(field, number => number)
            : type == typeof(int) ? Integers<int>(field, meaning, number => (uint)number)
            : type == typeof(long) ? Integers<long>(field, meaning, number => (ulong)number)
            : type == typeof(bool) ? new Cells<bool>(field, yes => yes ? "true" : "false")
            : type == typeof(DateTime) ? new Cells<DateTime>(field, stamp => Spell(stamp, StampFormat))
            : type == typeof(ReadOnlyMemory<byte>) ? Bytes(field, meaning)
            : null;
    }

    public abstract void Load(ParquetRowGroupReader group);

    public abstract bool IsEmpty(int row);

    /// <summary>The cell as a text file would spell it.</summary>
    public abstract ReadOnlySpan<char> Text(int row);

    /// <summary>Null unless the cell holds a number.</summary>
    public abstract double? Number(int row);

    private static Cells<T> Numbers<T, TNumber>(DataField field, Func<T, TNumber> convert)
        where T : struct
        where TNumber : INumber<TNumber> =>
        new(field, stored => Spell(convert(stored), null), stored => double.CreateTruncating(convert(stored)));

    private static Cells<T> Integers<T>(DataField field, ParquetMeaning meaning, Func<T, ulong> unsigned)
        where T : struct, IBinaryInteger<T> => meaning.Kind switch
        {
            ParquetKind.Unsigned => Numbers(field, unsigned),
            ParquetKind.Decimal => Decimals<T>(field, meaning, stored => BigInteger.CreateTruncating(stored)),
            ParquetKind.Date or ParquetKind.Stamp or ParquetKind.TimeOfDay =>
                new(field, stored => SpellTime(long.CreateTruncating(stored), meaning)),
            _ => Numbers<T, T>(field, stored => stored),
        };

    private static Cells<ReadOnlyMemory<byte>>? Bytes(DataField field, ParquetMeaning meaning) => meaning.Kind switch
    {
        ParquetKind.Decimal =>
            Decimals<ReadOnlyMemory<byte>>(field, meaning, bytes => new BigInteger(bytes.Span, isBigEndian: true)),
        ParquetKind.Half when field.SchemaElement?.TypeLength == 2 => Numbers<ReadOnlyMemory<byte>, double>(
            field, bytes => (double)BinaryPrimitives.ReadHalfLittleEndian(bytes.Span)),
        ParquetKind.Uuid when field.SchemaElement?.TypeLength == 16 =>
            new(field, bytes => new Guid(bytes.Span, bigEndian: true).ToString()),
        _ => null,
    };

    /// <summary>A whole number keeps all its digits, since it may be a name.</summary>
    private static Cells<T> Decimals<T>(DataField field, ParquetMeaning meaning, Func<T, BigInteger> digits)
        where T : struct
    {
        var divisor = Math.Pow(10, meaning.Digits);
        return meaning.Digits == 0
            ? Numbers(field, digits)
            : Numbers<T, double>(field, stored => (double)digits(stored) / divisor);
    }

    /// <summary>
    /// A time outside the calendar, as stands for "never", is spelt so that it is refused with its line.
    /// </summary>
    private static string SpellTime(long stored, ParquetMeaning meaning)
    {
        var sinceEpoch = meaning switch
        {
            { Kind: ParquetKind.Date } => (Int128)stored * TimeSpan.TicksPerDay,
            { Digits: 3 } => (Int128)stored * TimeSpan.TicksPerMillisecond,
            { Digits: 6 } => (Int128)stored * TimeSpan.TicksPerMicrosecond,
            _ => stored / TimeSpan.NanosecondsPerTick,
        };
        var format = meaning switch
        {
            { Kind: ParquetKind.Date } => "yyyy-MM-dd",
            { Kind: ParquetKind.TimeOfDay } => "HH:mm:ss.FFFFFFF",
            { IsUtc: true } => StampFormat + "'Z'",
            _ => StampFormat,
        };
        var ticks = DateTime.UnixEpoch.Ticks + sinceEpoch;
        return ticks >= 0 && ticks <= DateTime.MaxValue.Ticks ? Spell(new DateTime((long)ticks), format) : "no date";
    }

    private static string Spell<T>(T value, string? format)
        where T : IFormattable => value.ToString(format, CultureInfo.InvariantCulture);

    private class Cells<T>(DataField source, Func<T, string> spell, Func<T, double>? convert = null)
        : ParquetColumn(source)
        where T : struct
    {
        /// <summary>Parquet's definition levels. A cell is filled when its level is the column's highest.</summary>
        private int[] _levels = [];

        protected T[] Values { get; private set; } = [];

        public override void Load(ParquetRowGroupReader group)
        {
            var rows = (int)group.RowCount;
            if (Values.Length < rows)
            {
                Values = new T[rows];
                _levels = new int[Field.MaxDefinitionLevel > 0 ? rows : 0];
            }

            InputFile.CallLibrary(() =>
            {
                var levels = _levels.Length > 0 ? _levels.AsMemory(0, rows) : (Memory<int>?)null;
                group.ReadRawAsync(Field, Values.AsMemory(0, rows), levels, null).AsTask().GetAwaiter().GetResult();
                return true;
            });

            // The file leaves out the empty cells, so the others are moved to their rows, from the last one back.
            var filled = _levels.Length > 0 ? _levels.AsSpan(0, rows).Count(Field.MaxDefinitionLevel) : rows;
            for (var row = rows - 1; filled <= row; row--)
            {
                Values[row] = IsNull(row) ? default : Values[--filled];
            }
        }

        public override bool IsEmpty(int row) => IsNull(row);

        public override ReadOnlySpan<char> Text(int row) => IsNull(row) ? default : spell(Values[row]);

        public override double? Number(int row) => IsNull(row) ? null : convert?.Invoke(Values[row]);

        private bool IsNull(int row) => _levels.Length > 0 && _levels[row] != Field.MaxDefinitionLevel;
    }

    private sealed class TextCells(DataField source) : Cells<ReadOnlyMemory<char>>(source, text => text.ToString())
    {
        public override bool IsEmpty(int row) => Text(row).IsEmpty;

        public override ReadOnlySpan<char> Text(int row) => Values[row].Span.Trim();
    }
}
