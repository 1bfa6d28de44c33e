using System.CommandLine;
using System.CommandLine.Help;
using GridCV.Engine;

namespace GridCV.Cli.Parsing;

/// <summary>Parses a command line, together with the configuration file that it names.</summary>
internal static class CommandParser
{
    // Response files are off, so that a file's name may begin with @.
    private static readonly ParserConfiguration Configuration = new()
    {
        ResponseFileTokenReplacer = null,
        EnablePosixBundling = false,
    };

    /// <exception cref="InputException">The command line is malformed.</exception>
    public static ParseResult Parse(RootCommand root, string[] args)
    {
        root.Options.OfType<HelpOption>().Single().Action = new ExampleHelp();
        var config = ConfigFile.CreateFlag();
        foreach (var subcommand in root.Subcommands)
        {
            subcommand.Options.Add(config);
        }

        var parsed = root.Parse(args, Configuration);
        if (parsed.Action is { ClearsParseErrors: true })
        {
            // The user asked for the help or the version.
            return parsed;
        }

        if (parsed.GetResult(config) is { Tokens: [var file] } && parsed.CommandResult.Command is Subcommand command)
        {
            parsed = root.Parse(ConfigFile.Merge(file.Value, args, command, parsed), Configuration);
        }

        UsageErrors.ThrowIfAny(parsed);
        return parsed;
    }
}
