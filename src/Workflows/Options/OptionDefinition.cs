using GridCV.Engine;

namespace GridCV.Workflows.Options;

/// <summary>Whether an option is followed by a value.</summary>
internal enum OptionForm
{
    /// <summary>It needs a value.</summary>
    Value,

    /// <summary>It is on or off.</summary>
    Switch,

    /// <summary>It may be given with or without a value. Without one, its text is empty.</summary>
    OptionalValue,
}

/// <summary>What every front end needs to know of an option: its key, its help, and how its text is checked.</summary>
internal abstract record OptionDefinition(OptionKey Key, string Description)
{
    /// <summary>Stands between the values of a repeated option. No value can be typed with it.</summary>
    public const char Separator = '\n';

    public OptionForm Form { get; init; }

    /// <summary>What stands for the value in the help, such as <c>N</c> or <c>LIST</c>.</summary>
    public string? ValueName { get; init; }

    /// <summary>The default as the help shows it.</summary>
    public string? ShownDefault { get; init; }

    /// <summary>Whether the value names a path or a network address, which a remote caller must not choose.</summary>
    public bool NamesLocation { get; init; }

    /// <summary>Whether it may be given several times. Its texts are then joined by <see cref="Separator"/>.</summary>
    public bool IsRepeatable { get; init; }

    /// <summary>Why the text is not a value of this option, or null when it is one.</summary>
    public abstract string? FaultIn(string text);
}

/// <summary>An option whose value is a <typeparamref name="T"/>.</summary>
/// <param name="Key">Its key.</param>
/// <param name="Description">One line of help.</param>
/// <param name="Expected">What a value looks like, for the message about a wrong one.</param>
/// <param name="Parse">
/// Reads a value, or throws <see cref="FormatException"/> or <see cref="OverflowException"/>.
/// </param>
internal sealed record OptionDefinition<T>(OptionKey Key, string Description, string Expected, Func<string, T> Parse)
    : OptionDefinition(Key, Description)
    where T : notnull
{
    public override string? FaultIn(string text)
    {
        try
        {
            Parse(text);
            return null;
        }
        catch (Exception fault) when (fault is FormatException or OverflowException)
        {
            return $"{Key} needs {Expected}, but it is '{text.Replace(Separator, ' ')}'.";
        }
    }
}
