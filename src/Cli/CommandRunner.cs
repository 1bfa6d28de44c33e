using System.CommandLine;
using System.CommandLine.Invocation;
using System.Runtime.InteropServices;
using GridCV.Cli.Output;
using GridCV.Cli.Parsing;
using GridCV.Engine;

namespace GridCV.Cli;

/// <summary>
/// Parses a command line, runs its command, and turns whatever happens into a message and an exit status.
/// </summary>
internal static class CommandRunner
{
    public static int Run(string[] args)
    {
        using var interruption = new CancellationTokenSource();
        try
        {
            return Invoke(Parse(args is [] or ["help", ..] ? [.. args.Skip(1), "--help"] : args), interruption);
        }
        catch (OperationCanceledException) when (interruption.IsCancellationRequested)
        {
            return ExitStatus.Interrupted;
        }
        catch (Exception fault)
        {
            Terminal.Status("");
            return Report(fault);
        }
    }

    /// <exception cref="InputException">The command line is not one of gridcv's.</exception>
    public static ParseResult Parse(string[] args) => CommandParser.Parse(Program.Commands(), args);

    /// <summary>Runs a parsed command and leaves its exceptions to the caller.</summary>
    public static Task<int> InvokeAsync(ParseResult parsed, CancellationToken cancellationToken) => parsed.Action switch
    {
        AsynchronousCommandLineAction action => action.InvokeAsync(parsed, cancellationToken),
        SynchronousCommandLineAction action => Task.FromResult(action.Invoke(parsed)),
        _ => Task.FromResult(ExitStatus.Done),
    };

    private static int Invoke(ParseResult parsed, CancellationTokenSource interruption)
    {
        using var sigint = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
        using var sigterm = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
        return InvokeAsync(parsed, interruption.Token).GetAwaiter().GetResult();

        // The first signal cancels a command that takes a token. Otherwise the process ends at once.
        void Interrupt(PosixSignalContext signal)
        {
            signal.Cancel = true;
            if (parsed.Action is not AsynchronousCommandLineAction || interruption.IsCancellationRequested)
            {
                Terminal.Status("");
                Environment.Exit(ExitStatus.Interrupted);
            }

            _ = interruption.CancelAsync();
        }
    }

    private static int Report(Exception fault)
    {
        while (fault is AggregateException { InnerException: { } inner })
        {
            fault = inner;
        }

        var debugging = Environment.GetEnvironmentVariable("GRIDCV_DEBUG") is { Length: > 0 };
        Terminal.Error(fault switch
        {
            _ when debugging => fault.ToString(),
            InputException or FitException or IOException or UnauthorizedAccessException or TimeoutException =>
                fault.Message,
            OutOfMemoryException => "Out of memory. Use fewer assets (--select) or smaller frames (--crop, --bin).",
            _ when fault.GetType().Namespace?.StartsWith("GridCV", StringComparison.Ordinal) == true => fault.Message,
            _ => $"{fault.Message}\nThis {fault.GetType().Name} was not expected. GRIDCV_DEBUG=1 shows where it arose.",
        });
        return fault is InputException ? ExitStatus.BadInput : ExitStatus.Failed;
    }
}
