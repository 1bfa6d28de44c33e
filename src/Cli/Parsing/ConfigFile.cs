using System.CommandLine;
using GridCV.Engine;
using GridCV.Workflows.Options;

namespace GridCV.Cli.Parsing;

/// <summary>
/// <c>--config FILE</c>: a JSON object with the options and arguments that the command line leaves out. They are
/// appended to the command line, so that the parser checks them in the same way.
/// </summary>
internal static class ConfigFile
{
    private const int MaxLength = 1 << 20;

    public static Option<string> CreateFlag() => new("--config")
    {
        Description = "A JSON object of options, such as {\"out\": \"run\"}. The command line overrides it",
        HelpName = "FILE",
    };

    /// <summary>The command line, with whatever the file gives and the command line does not.</summary>
    public static string[] Merge(string path, string[] args, Subcommand command, ParseResult typed)
    {
        var json = new OptionJson(path, command.Name, command.Definitions) { AllowLocations = true };
        var untyped = json.Read(ReadText(path))
            .Where(given => Subcommand.TextIn(typed, command.SymbolOf(given.Option)) is null)
            .ToDictionary(given => command.SymbolOf(given.Option));

        var flags = untyped.Where(entry => entry.Key is Option).SelectMany(entry => AsWords(entry.Key, entry.Value));
        var arguments = command.Arguments.Where(untyped.ContainsKey).Select(argument => untyped[argument].Text);
        var beforeDashes = args.TakeWhile(word => word != "--").ToList();
        return [.. beforeDashes, .. flags, "--", .. args.Skip(beforeDashes.Count + 1), .. arguments];
    }

    private static string[] AsWords(Symbol flag, GivenOption given) =>
        given.Option.Form == OptionForm.Switch ? [flag.Name] : [flag.Name, given.Text];

    private static ReadOnlySpan<char> ReadText(string path)
    {
        try
        {
            // The length is limited, since this may be a pipe, or a data file that was given by mistake.
            using var reader = new StreamReader(path);
            var text = new char[MaxLength];
            return text.AsSpan(0, reader.ReadBlock(text));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"--config cannot be read: {fault.Message}", fault);
        }
    }
}
