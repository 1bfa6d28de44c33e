using System.Collections;
using System.Text.Json;
using System.Text.Json.Nodes;
using GridCV.Engine;

namespace GridCV.Workflows.Options;

/// <summary>
/// Binds options to the properties of a record. One row gives an option its flag, its key in a configuration file or a
/// request, and its entry in the JSON that results and registries store.
/// </summary>
internal sealed class OptionTable<TOptions> : IEnumerable<OptionDefinition>
    where TOptions : new()
{
    private readonly List<Row> _rows = [];

    /// <summary>Adds a row.</summary>
    /// <param name="option">The option.</param>
    /// <param name="set">Gives the record with the option's value in it.</param>
    /// <param name="get">Gives the value to store, or null when the option is unset or does not apply.</param>
    public void Add<T>(OptionDefinition<T> option, Func<TOptions, T, TOptions> set, Func<TOptions, object?>? get = null)
        where T : notnull
    {
        _rows.Add(new Row(option, Apply, get));

        TOptions Apply(TOptions options, OptionValues values) =>
            values.Has(option.Key) ? set(options, values.Get(option, fallback: default!)) : options;
    }

    /// <summary>The default record, with the options that were given.</summary>
    public TOptions Read(OptionValues values) =>
        _rows.Aggregate(new TOptions(), (options, row) => row.Apply(options, values));

    /// <summary>
    /// The stored options as an object that <see cref="OptionJson"/> reads back, with keys in camel case.
    /// </summary>
    public JsonObject ToJson(TOptions options)
    {
        var json = new JsonObject();
        foreach (var row in _rows)
        {
            if (row.Get is { } get)
            {
                json[CamelCase(row.Option.Key.Name)] = ToJsonValue(get(options));
            }
        }

        return json;
    }

    public IEnumerator<OptionDefinition> GetEnumerator() => _rows.Select(row => row.Option).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static string CamelCase(string key) =>
        string.Concat(key.Split('-').Select((word, i) => i == 0 ? word : char.ToUpperInvariant(word[0]) + word[1..]));

    private static JsonNode? ToJsonValue(object? value) => value switch
    {
        null => null,
        bool on => on,
        int number => number,
        double number => number,
        string text => text,
        Tuning tuning => tuning.ToString(),
        Enum choice => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString()),
        IEnumerable items => new JsonArray([.. items.Cast<object>().Select(ToJsonValue)]),
        _ => throw new NotSupportedException($"An option of type {value.GetType()} cannot be stored."),
    };

    private sealed record Row(
        OptionDefinition Option, Func<TOptions, OptionValues, TOptions> Apply, Func<TOptions, object?>? Get);
}
