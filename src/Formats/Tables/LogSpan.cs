using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Records;

namespace GridCV.Formats.Tables;

/// <summary>The times on the logs' clock between which events count, where the options say.</summary>
internal sealed record LogSpan(double? From, double? To)
{
    /// <summary>Stands for the time of the fleet's newest reading.</summary>
    public const string Newest = "newest";

    /// <summary>The time that a forecast is made from.</summary>
    public double? AsOf { get; init; }

    /// <param name="dataEnd">The time of the fleet's newest reading.</param>
    /// <param name="context">The read.</param>
    public static LogSpan Of(double dataEnd, ReadContext context)
    {
        var options = context.Options;
        RecordedTime? Read(string? text, OptionKey option) =>
            text is null ? null : RecordDates.OfOption(text, option, context.DateStyle);
        var span = new LogSpan(
            Read(options.LogFrom, ReadKeys.LogFrom)?.Time, EndOf(Read(options.LogTo, ReadKeys.LogTo)))
        {
            AsOf = options.AsOf == Newest ? dataEnd : Read(options.AsOf, ReadKeys.AsOf)?.Time,
        };
        return span.From >= Math.Min(dataEnd, span.To ?? dataEnd)
            ? throw new InputException($"{ReadKeys.LogFrom} must be before {ReadKeys.LogTo} and the last reading.")
            : span;
    }

    /// <summary>A date without a time of day takes in that whole day.</summary>
    public static double? EndOf(RecordedTime? time) => time?.Time + (time?.IsWholeDay == true ? IsoDates.Day - 1 : 0);
}
