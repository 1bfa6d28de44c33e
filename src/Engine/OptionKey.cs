using System.Text.RegularExpressions;

namespace GridCV.Engine;

/// <summary>
/// An option that a message refers to, by its key in a configuration file. In an interpolated string it becomes a
/// placeholder, which each front end replaces with its own name for the option.
/// </summary>
internal readonly partial record struct OptionKey(string Name)
{
    /// <summary>The keys that a message refers to, each once, in the order of their first mention.</summary>
    public static string[] KeysIn(string template) =>
        [.. Placeholder().Matches(template).Select(match => match.Groups[1].Value).Distinct()];

    /// <summary>Replaces each placeholder with a front end's name for the option.</summary>
    public static string Spell(string template, Func<string, string> nameOf) =>
        Placeholder().Replace(template, match => nameOf(match.Groups[1].Value));

    /// <summary>
    /// Replaces each placeholder with the option's flag, which is how the docs and result files name it.
    /// </summary>
    public static string Spell(string template) => Spell(template, key => "--" + key);

    public override string ToString() => $"{{option:{Name}}}";

    [GeneratedRegex(@"\{option:([a-z0-9-]+)\}")]
    private static partial Regex Placeholder();
}
