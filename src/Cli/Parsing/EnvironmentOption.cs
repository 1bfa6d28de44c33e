using GridCV.Workflows.Options;

namespace GridCV.Cli.Parsing;

/// <summary>An option that falls back on an environment variable. The help never shows the variable's value.</summary>
internal sealed class EnvironmentOption(string key, string valueName, string description, string variable)
{
    public OptionDefinition<string> Definition { get; } =
        Define.Location(key, valueName, $"{description} [or {variable}]");

    public string? ValueIn(OptionValues values) => values.Find(Definition)
        ?? (Environment.GetEnvironmentVariable(variable) is { Length: > 0 } value ? value : null);
}
