using GridCV.Engine;

namespace GridCV.Workflows.Options;

/// <summary>The options that a user gave, whether as flags, in a configuration file or in a request.</summary>
internal sealed class OptionValues
{
    private readonly Dictionary<string, string> _texts;

    /// <param name="given">The text of each option that was given.</param>
    /// <exception cref="InputException">Lists every text that is not a value of its option.</exception>
    public OptionValues(IReadOnlyList<GivenOption> given)
    {
        InputException.ThrowIfAny(given.Select(one => one.Option.FaultIn(one.Text)).OfType<string>());
        _texts = given.ToDictionary(one => one.Option.Key.Name, one => one.Text);
    }

    public bool Has(OptionKey key) => _texts.ContainsKey(key.Name);

    /// <summary>The option's value, or the fallback when it was not given.</summary>
    public T Get<T>(OptionDefinition<T> option, T fallback)
        where T : notnull => _texts.TryGetValue(option.Key.Name, out var text) ? option.Parse(text) : fallback;

    /// <summary>The option's value, or null when it was not given.</summary>
    public T? Find<T>(OptionDefinition<T> option)
        where T : struct => _texts.TryGetValue(option.Key.Name, out var text) ? option.Parse(text) : null;

    /// <summary>The option's text, or null when it was not given.</summary>
    public string? Find(OptionDefinition<string> option) => _texts.GetValueOrDefault(option.Key.Name);

    /// <summary>The text of an option that must be given.</summary>
    public string Require(OptionDefinition<string> option) =>
        Find(option) ?? throw new InputException($"{option.Key} is missing.");

    public bool IsOn(OptionDefinition<bool> option) => Get(option, false);
}

/// <summary>An option with its value, written as on the command line.</summary>
internal sealed record GivenOption(OptionDefinition Option, string Text);
