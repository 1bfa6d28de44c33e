using GridCV.Engine;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Context;

/// <summary>The guesses of one read, each with its evidence and the options that overrule it. Thread-safe.</summary>
internal sealed class Guesses(Notices notices)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<string, Guess> _byDecision = [];

    /// <summary>Records a guess, and adds the notice "DECISION, since EVIDENCE. OPTION says otherwise."</summary>
    /// <param name="file">The file that it is about; null when it is about all the data.</param>
    /// <param name="decision">A clause in lower case, without a full stop.</param>
    /// <param name="evidence">Another such clause.</param>
    /// <param name="options">The options that overrule it.</param>
    public void Add(InputFile? file, string decision, string evidence, params OptionKey[] options)
    {
        AddRoutine(file, decision, evidence, options);
        var remedy = options switch
        {
            [] => "",
            [var only] => $" {only} says otherwise.",
            _ => $" {string.Join(", ", options[..^1])} and {options[^1]} say otherwise.",
        };
        var text = $"{decision}, since {evidence}.{remedy}";
        if (file is null)
        {
            notices.Add(Words.Capitalize(text));
        }
        else
        {
            notices.Add(file, text);
        }
    }

    /// <summary>Records a guess that is too ordinary for a notice, such as a comma between cells.</summary>
    public void AddRoutine(InputFile? file, string decision, string evidence, params OptionKey[] options)
    {
        var guess = new Guess(
            file?.Path, Shown(decision), Shown(evidence), Array.ConvertAll(options, option => option.Name));
        lock (_gate)
        {
            // The first file in natural order is kept, so that the list does not depend on the threads' timing.
            if (!_byDecision.TryGetValue(decision, out var other)
                || NaturalOrder.Instance.Compare(guess.File, other.File) < 0)
            {
                _byDecision[decision] = guess;
            }
        }
    }

    public List<Guess> ToList()
    {
        lock (_gate)
        {
            return [.. _byDecision.Values
                .OrderBy(guess => guess.File ?? "", NaturalOrder.Instance)
                .ThenBy(guess => guess.Decision, NaturalOrder.Instance)];
        }
    }

    private static string Shown(string text) => Words.Printable(OptionKey.Spell(text));
}
