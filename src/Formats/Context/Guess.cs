namespace GridCV.Formats;

/// <summary>Something that the files did not say, and that reading had to decide.</summary>
public sealed class Guess
{
    internal Guess(string? file, string decision, string evidence, IReadOnlyList<string> optionKeys)
    {
        File = file;
        Decision = decision;
        Evidence = evidence;
        OptionKeys = optionKeys;
    }

    /// <summary>The file that it is about, or the first of several. Null when it is about all the data.</summary>
    public string? File { get; }

    /// <summary>What was decided, such as "the dates are taken with the day first".</summary>
    public string Decision { get; }

    /// <summary>What the decision rests on, such as "no other order fits them all".</summary>
    public string Evidence { get; }

    /// <summary>The keys of the options that overrule it, such as <c>date-order</c>.</summary>
    public IReadOnlyList<string> OptionKeys { get; }
}
