using System.CommandLine;
using GridCV.Cli.ClusterCommands;
using GridCV.Cli.Commands;
using GridCV.Engine.Models;

namespace GridCV.Cli;

internal static class Program
{
    /// <summary>Every command, in the order that <c>--help</c> lists them.</summary>
    public static RootCommand Commands() =>
        new("Predicts when machines will fail, from images or sensor readings with gaps.")
        {
            // On one's own machine
            new DemoCommand(
                (args, cancellationToken) => CommandRunner.InvokeAsync(CommandRunner.Parse(args), cancellationToken)),
            new SimulateCommand(),
            new InspectCommand(),
            new SweepCommand(),
            new PredictCommand(),
            new PlanCommand(),
            new EvaluateCommand(),
            new StudyCommand(),

            // Keeping a model up to date
            new RetrainCommand(),
            new ModelsCommand(),
            new TrackCommand(),

            // For other programs, and for a browser
            new ServeCommand(),

            // On a cluster
            new SiloCommand(),
            new StatusCommand(),
            new CancelCommand(),
            new ResultsCommand(),
            new DeleteCommand(),
            new CertsCommand(),
        };

    private static int Main(string[] args)
    {
        // Reading the data, opening the store and starting the silo each hold a pool thread, even on two cores.
        const int MinWorkers = 4;
        ThreadPool.GetMinThreads(out var workers, out var completionPorts);
        ThreadPool.SetMinThreads(Math.Max(workers, MinWorkers), completionPorts);

        // These commands read or write a model. A second core is idle while the command line is parsed.
        if (args is ["sweep" or "retrain" or "predict" or "plan" or "evaluate", ..])
        {
            _ = Task.Run(ModelCodec.WarmUp);
        }

        return CommandRunner.Run(args);
    }
}
