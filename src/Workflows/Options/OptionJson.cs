using System.Text.Json;
using GridCV.Engine;

namespace GridCV.Workflows.Options;

/// <summary>Reads options from a JSON object: a configuration file, stored settings, or part of a request.</summary>
/// <param name="Source">What holds the JSON, such as a file's path, for messages.</param>
/// <param name="Command">The command that the options are for, for messages.</param>
/// <param name="Known">The options that may be given.</param>
internal sealed record OptionJson(string Source, string Command, IReadOnlyList<OptionDefinition> Known)
{
    private static readonly JsonDocumentOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    /// <summary>Whether an option may name a path or an address. Only a local user's options may.</summary>
    public bool AllowLocations { get; init; }

    /// <summary>The options that the object gives. A null value stands for an option that is not given.</summary>
    /// <exception cref="InputException">Lists every unknown key, and every value of the wrong JSON type.</exception>
    public IReadOnlyList<GivenOption> Read(ReadOnlySpan<char> json)
    {
        var given = new List<GivenOption>();
        var seen = new HashSet<OptionKey>();
        var faults = new List<string>();
        foreach (var entry in ParseObject(json).EnumerateObject())
        {
            var option = Known.FirstOrDefault(known => Normalize(known.Key.Name) == Normalize(entry.Name));
            if (option is null)
            {
                var suggestion = Spelling.Suggest(entry.Name, Known.Select(known => known.Key.Name));
                faults.Add($"{Source}: '{Command}' has no option \"{entry.Name}\".{suggestion}");
            }
            else if (entry.Value.ValueKind == JsonValueKind.Null)
            {
                continue;
            }
            else if ((seen.Add(option.Key) ? FaultIn(option, entry.Value) : "is given twice") is { } fault)
            {
                faults.Add($"{Source}: \"{entry.Name}\" {fault}.");
            }
            else if (TextOf(option, entry.Value) is { } text)
            {
                given.Add(new GivenOption(option, text));
            }
        }

        InputException.ThrowIfAny(faults);
        return given;
    }

    private JsonElement ParseObject(ReadOnlySpan<char> json)
    {
        try
        {
            var root = JsonElement.Parse(json, Lenient);
            return root.ValueKind == JsonValueKind.Object
                ? root
                : throw new InputException($"{Source} must hold a JSON object, such as {{\"folds\": 5}}.");
        }
        catch (JsonException fault)
        {
            throw new InputException($"{Source} is not valid JSON: see line {fault.LineNumber + 1}.", fault);
        }
    }

    private string? FaultIn(OptionDefinition option, JsonElement value)
    {
        if (option.NamesLocation && !AllowLocations)
        {
            return "names a path or an address, which is not allowed here";
        }

        if (value.ValueKind is JsonValueKind.True or JsonValueKind.False && option.Form != OptionForm.Value)
        {
            return null;
        }

        if (option.Form == OptionForm.Switch)
        {
            return "must be true or false";
        }

        var isList = value.ValueKind == JsonValueKind.Array && value.EnumerateArray().All(IsScalar);
        return isList || IsScalar(value) ? null : "must be text, a number, or a list of them";
    }

    private static bool IsScalar(JsonElement value) => value.ValueKind is JsonValueKind.String or JsonValueKind.Number;

    /// <summary>The value as it would be typed, or null for <c>false</c>, which leaves an option out.</summary>
    private static string? TextOf(OptionDefinition option, JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.True => option.Form == OptionForm.Switch ? bool.TrueString : "",
        JsonValueKind.False => null,
        JsonValueKind.Array =>
            string.Join(option.IsRepeatable ? OptionDefinition.Separator : ',', value.EnumerateArray()),
        _ => value.ToString(),
    };

    // "--alpha-steps", "alpha-steps", "alpha_steps" and "alphaSteps" are one key.
    private static string Normalize(string key) =>
        string.Concat(key.Where(c => c is not ('-' or '_'))).ToUpperInvariant();
}
