using System.Globalization;
using System.Numerics;
using GridCV.Formats.Messages;

namespace GridCV.Workflows.Options;

/// <summary>Defines options of each type of value. A default that is given here is only shown in the help.</summary>
internal static class Define
{
    private const int MaxRangeLength = 10_000;

    /// <summary>An option that is off unless it is given.</summary>
    public static OptionDefinition<bool> Switch(string key, string description) =>
        new(new(key), description, "true or false", bool.Parse) { Form = OptionForm.Switch };

    public static OptionDefinition<string> Text(string key, string valueName, string description) =>
        Value(key, valueName, description, "text", text => text);

    /// <summary>A file, a folder or a network address.</summary>
    public static OptionDefinition<string> Location(string key, string valueName, string description)
    {
        var option = Value(
            key, valueName, description, "a path", text => text.Length > 0 ? text : throw new FormatException());
        return option with { NamesLocation = true };
    }

    /// <summary>A file whose name may be left out, to use a default one.</summary>
    public static OptionDefinition<string> OptionalLocation(string key, string valueName, string description) =>
        Text(key, valueName, description) with { Form = OptionForm.OptionalValue, NamesLocation = true };

    public static OptionDefinition<int> Integer(
        string key, string valueName, string description, int? shownDefault = null) =>
        Value(key, valueName, description, "a whole number", ParseNumber<int>, Show(shownDefault));

    /// <summary>A finite number.</summary>
    public static OptionDefinition<double> Number(
        string key, string valueName, string description, double? shownDefault = null) =>
        Value(key, valueName, description, "a number", ParseNumber<double>, Show(shownDefault));

    /// <summary>Finite numbers, each once, in the order given.</summary>
    public static OptionDefinition<double[]> Numbers(
        string key, string description, IEnumerable<double>? shownDefault = null) => Value(
            key,
            "LIST",
            description,
            "numbers, such as 0.1,0.5",
            text => Items(text).Select(ParseNumber<double>).Distinct().ToArray(),
            shownDefault is null ? null : string.Join(',', shownDefault.Select(number => Show(number))));

    /// <summary>Whole numbers and ranges of them, each once, in ascending order.</summary>
    public static OptionDefinition<int[]> Integers(string key, string description, string shownDefault) => Value(
        key,
        "LIST",
        description,
        "a range or a list, such as 1-4 or 1,2,8",
        text => Items(text).SelectMany(ParseRange).Distinct().Order().ToArray(),
        shownDefault);

    /// <summary>One member of an enum.</summary>
    public static OptionDefinition<T> Choice<T>(string key, string description, T? shownDefault = null)
        where T : struct, Enum => Value(
            key,
            "NAME",
            $"{description} ({AllNames<T>()})",
            $"one of {AllNames<T>()}",
            text => ParseChoice<T>(text),
            shownDefault is { } shown ? Names.Of(shown) : null);

    /// <summary>Members of an enum, or of those allowed, each once and in the enum's order.</summary>
    public static OptionDefinition<T[]> Choices<T>(
        string key, string description, IEnumerable<T> shownDefault, T[]? allowed = null)
        where T : struct, Enum => Value(
            key,
            "LIST",
            $"{description} ({AllNames(allowed)})",
            $"any of {AllNames(allowed)}",
            text => Items(text).Select(item => ParseChoice(item, allowed)).Distinct().Order().ToArray(),
            string.Join(',', shownDefault.Select(Names.Of)));

    /// <summary>An option that may be given several times, or as a list in JSON.</summary>
    public static OptionDefinition<T[]> Repeated<T>(OptionDefinition<T> one)
        where T : notnull =>
        new(one.Key, $"{one.Description}. It may be repeated", one.Expected,
            text => text.Split(OptionDefinition.Separator, StringSplitOptions.TrimEntries).Select(one.Parse).ToArray())
        {
            ValueName = one.ValueName,
            NamesLocation = one.NamesLocation,
            IsRepeatable = true,
        };

    /// <summary>An option with a parser of its own.</summary>
    public static OptionDefinition<T> Value<T>(
        string key,
        string valueName,
        string description,
        string expected,
        Func<string, T> parse,
        string? shownDefault = null)
        where T : notnull =>
        new(new(key), description, expected, parse) { ValueName = valueName, ShownDefault = shownDefault };

    private static string? Show(double? number) => number?.ToString(CultureInfo.InvariantCulture);

    public static string[] Items(string text) => text.Split(',', StringSplitOptions.TrimEntries);

    public static T ParseNumber<T>(string text)
        where T : INumber<T>
    {
        var number = T.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture);

        // Adding zero turns -0 into 0, so that both give the same sweep id.
        return T.IsFinite(number) ? number + T.Zero : throw new FormatException();
    }

    private static IEnumerable<int> ParseRange(string text) => text.Split('-').Select(ParseNumber<int>).ToArray() switch
    {
        [var only] => [only],
        [var first, var last] when first <= last && last - first < MaxRangeLength =>
            Enumerable.Range(first, last - first + 1),
        _ => throw new FormatException(),
    };

    private static T ParseChoice<T>(string text, T[]? allowed = null)
        where T : struct, Enum
    {
        var name = text.Replace("-", "");
        var matches = (allowed ?? Enum.GetValues<T>())
            .Where(value => name.Equals(value.ToString(), StringComparison.OrdinalIgnoreCase));
        return matches.ToArray() is [var match] ? match : throw new FormatException();
    }

    private static string AllNames<T>(T[]? allowed = null)
        where T : struct, Enum => string.Join(", ", (allowed ?? Enum.GetValues<T>()).Select(Names.Of));
}
