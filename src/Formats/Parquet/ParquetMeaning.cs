using Parquet.Meta;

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
    /// <summary>
    /// Takes a column's meaning out of the schema, so that the library gives its values as they are stored. It converts
    /// them only under some encodings.
    /// </summary>
    public static ParquetMeaning TakeFrom(SchemaElement element)
    {
        var meaning = Of(element);
        var isText = element.Type == global::Parquet.Meta.Type.BYTE_ARRAY && meaning.Kind == ParquetKind.Plain;
        element.LogicalType = null;
        element.ConvertedType = isText ? ConvertedType.UTF8 : null;
        return meaning;
    }

    private static ParquetMeaning Of(SchemaElement element) => (element.LogicalType, element.ConvertedType) switch
    {
        ({ TIMESTAMP: { } stamp }, _) => new(ParquetKind.Stamp, DigitsOf(stamp.Unit), stamp.IsAdjustedToUTC),
        (_, ConvertedType.TIMESTAMP_MILLIS) => new(ParquetKind.Stamp, 3, IsUtc: true),
        (_, ConvertedType.TIMESTAMP_MICROS) => new(ParquetKind.Stamp, 6, IsUtc: true),
        ({ TIME: { } time }, _) => new(ParquetKind.TimeOfDay, DigitsOf(time.Unit)),
        (_, ConvertedType.TIME_MILLIS) => new(ParquetKind.TimeOfDay, 3),
        (_, ConvertedType.TIME_MICROS) => new(ParquetKind.TimeOfDay, 6),
        ({ DATE: not null }, _) or (_, ConvertedType.DATE) => new(ParquetKind.Date),
        ({ DECIMAL: { } number }, _) => new(ParquetKind.Decimal, number.Scale),
        (_, ConvertedType.DECIMAL) => new(ParquetKind.Decimal, element.Scale ?? 0),
        ({ INTEGER.IsSigned: false }, _) or (_, ConvertedType.UINT_32 or ConvertedType.UINT_64) =>
            new(ParquetKind.Unsigned),
        ({ FLOAT16: not null }, _) => new(ParquetKind.Half),
        ({ UUID: not null }, _) => new(ParquetKind.Uuid),
        _ => new(ParquetKind.Plain),
    };

    private static int DigitsOf(global::Parquet.Meta.TimeUnit? unit) =>
        unit?.NANOS is not null ? 9 : unit?.MICROS is not null ? 6 : 3;
}
