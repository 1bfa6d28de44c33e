namespace GridCV.Formats.Parquet;

/// <summary>What the stored integers or bytes of a Parquet column stand for.</summary>
internal enum ParquetKind
{
    Plain,
    Unsigned,
    Decimal,
    Half,
    Date,
    TimeOfDay,
    Stamp,
    Uuid,
}

/// <summary>The meaning of a Parquet column's stored values.</summary>
/// <param name="Kind">What they stand for.</param>
/// <param name="Digits">The decimal places of a number, or of a time in seconds.</param>
/// <param name="IsUtc">True for a date and time in UTC, false for one on the plant's own clock.</param>
internal sealed record ParquetMeaning(ParquetKind Kind, int Digits = 0, bool IsUtc = false)
{
    /// <summary>The meaning that a schema's element has by its LogicalType, or else its ConvertedType.</summary>
    public static ParquetMeaning Of(ThriftStruct element) => element.Struct(10) switch
    {
        { } logical when logical.Struct(5) is { } number => Decimal(number.Number(1)),
        { } logical when logical.Struct(6) is not null => new(ParquetKind.Date),
        { } logical when logical.Struct(7) is { } time => new(ParquetKind.TimeOfDay, DigitsOf(time)),
        { } logical when logical.Struct(8) is { } time => new(ParquetKind.Stamp, DigitsOf(time), time.Number(1) == 1),
        { } logical when logical.Struct(10)?.Number(2) == 0 => new(ParquetKind.Unsigned),
        { } logical when logical.Struct(14) is not null => new(ParquetKind.Uuid),
        { } logical when logical.Struct(15) is not null => new(ParquetKind.Half),
        _ => element.Number(6) switch
        {
            5 => Decimal(element.Number(7)),
            6 => new(ParquetKind.Date),
            7 => new(ParquetKind.TimeOfDay, 3),
            8 => new(ParquetKind.TimeOfDay, 6),
            9 => new(ParquetKind.Stamp, 3, IsUtc: true),
            10 => new(ParquetKind.Stamp, 6, IsUtc: true),
            >= 11 and <= 14 => new(ParquetKind.Unsigned),
            _ => new(ParquetKind.Plain),
        },
    };

    private static ParquetMeaning Decimal(long? scale) => new(ParquetKind.Decimal, (int)(scale ?? 0));

    private static int DigitsOf(ThriftStruct time) =>
        time.Struct(2)?.Struct(3) is not null ? 9 : time.Struct(2)?.Struct(2) is not null ? 6 : 3;
}
