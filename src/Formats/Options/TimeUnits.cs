using System.Text.RegularExpressions;
using GridCV.Engine;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Options;

/// <summary>Units of time, and how headers name them.</summary>
internal static partial class TimeUnits
{
    public static double SecondsIn(TimeUnit? unit) =>
        unit switch { TimeUnit.Days => 86_400, TimeUnit.Hours => 3600, TimeUnit.Minutes => 60, _ => 1 };

    /// <summary>The unit that lasts this many seconds, if there is one.</summary>
    public static TimeUnit? Lasting(double? seconds) =>
        Enum.GetValues<TimeUnit>().Cast<TimeUnit?>().FirstOrDefault(unit => SecondsIn(unit) == seconds);

    /// <summary>
    /// The seconds in the unit that ends a header, as in "Life (h)" or "ttf_days". Null if none does.
    /// </summary>
    public static double? SecondsInHeader(string header) =>
        Unit().Match(header).Groups[1].Value.ToLowerInvariant() switch
        {
            "s" or "sec" or "secs" or "seconds" => 1,
            "min" or "mins" or "minutes" => 60,
            "h" or "hr" or "hrs" or "hour" or "hours" => 3600,
            "d" or "day" or "days" => 86_400,
            "week" or "weeks" => 7 * 86_400,
            "month" or "months" => 365.25 * 86_400 / 12,
            "yr" or "yrs" or "year" or "years" => 365.25 * 86_400,
            _ => null,
        };

    /// <summary>The unit of a model's ages as a plural noun. Null if it is unknown, or they were rescaled.</summary>
    public static string? Of(Model model) =>
        !model.Metadata.ContainsKey(MetadataKeys.TimeStep)
        && Enum.TryParse<TimeUnit>(model.Metadata.GetValueOrDefault(MetadataKeys.TimeUnit), out var unit)
        && Enum.IsDefined(unit)
            ? Names.Of(unit)
            : null;

    /// <summary>The unit of data that was read for a model.</summary>
    public static string? Of(Model model, TimeUnit? ofData) => ofData is { } unit ? Names.Of(unit) : Of(model);

    /// <summary>The word before "to failure", or else the last word, which may begin at a capital letter.</summary>
    [GeneratedRegex(@"(?:^|[^A-Za-z]|(?<=[a-z])(?=[A-Z]))([A-Z]?[a-z]+|[A-Z]+)(?:[ _]?(?i:to[ _]?failure))?[\])]?$")]
    private static partial Regex Unit();
}
