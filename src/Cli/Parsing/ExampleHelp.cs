using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using GridCV.Cli.Output;

namespace GridCV.Cli.Parsing;

/// <summary>The usual help, followed by the command's examples.</summary>
internal sealed class ExampleHelp : SynchronousCommandLineAction
{
    private const int WidthOffTerminal = 120;

    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        var help = new HelpAction();
        if (Console.IsOutputRedirected || Console.WindowWidth <= 0)
        {
            help.MaxWidth = WidthOffTerminal;
        }

        help.Invoke(parseResult);
        var examples = parseResult.CommandResult.Command is Subcommand command
            ? command.Examples
            : ["gridcv demo", "gridcv sweep --help"];
        var output = parseResult.InvocationConfiguration.Output;
        output.WriteLine(examples.Count == 1 ? "Example:" : "Examples:");
        foreach (var example in examples)
        {
            output.WriteLine($"  {example}");
        }

        return ExitStatus.Done;
    }
}
