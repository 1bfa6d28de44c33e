using System.CommandLine;
using System.CommandLine.Parsing;
using GridCV.Engine;
using GridCV.Workflows.Options;

namespace GridCV.Cli.Parsing;

/// <summary>Explains what is wrong with a command line, and suggests the nearest name for a mistyped one.</summary>
internal static class UsageErrors
{
    public static void ThrowIfAny(ParseResult parsed)
    {
        // An unknown option shifts every word after it, so the errors that follow from it would only mislead.
        var mistyped = Mistyped(parsed).ToList();
        var faults = mistyped.Count > 0 ? mistyped : [.. parsed.Errors.Select(Reword)];
        if (faults.Count > 0)
        {
            var command = parsed.CommandResult.Command is Subcommand { Name: var name } ? $"gridcv {name}" : "gridcv";
            throw new InputException($"{string.Join('\n', faults.Distinct())}\nSee '{command} --help'.");
        }
    }

    private static IEnumerable<string> Mistyped(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        if (command is RootCommand)
        {
            var commands = command.Subcommands.Select(known => known.Name);
            return parsed.UnmatchedTokens.Take(1)
                .Select(word => $"There is no command '{word}'.{Spelling.Suggest(word, commands)}");
        }

        // The parser takes an unknown option for a file name. Only after "--" is that right.
        var flags = command.Options.Select(option => option.Name);
        return parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)
            .Where(token => token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal))
            .Select(token => token.Value.Split('=')[0])
            .Select(word => flags.Contains(word)
                ? $"The option before {word} needs a value."
                : $"There is no option {word}.{Spelling.Suggest(word, flags)}");
    }

    private static string Reword(ParseError error) => error.SymbolResult switch
    {
        ArgumentResult { Parent: CommandResult, Tokens.Count: 0 } missing => $"{missing.Argument.Name} is missing.",
        _ => error.Message,
    };
}
